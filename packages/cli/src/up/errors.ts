/** A failure that the user can mend. It is shown without a stack. */
export class StartupError extends Error {}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
