import { Argument, type Command } from "commander";
import { type AdminOptions, adminCommand, positive, withClient } from "./command.ts";
import { exportFleet } from "./export.ts";
import { type GetOptions, get, LISTINGS } from "./get.ts";
import { status } from "./status.ts";
import { applyFleet, importUsers, type UploadOptions } from "./upload.ts";

const DRY_RUN = ["--dry-run", "show the difference, and change nothing"] as const;

export function addAdminCommands(program: Command): void {
  adminCommand(program, "apply")
    .description("make the running fleet equal to a fleet file; what the file does not list is removed")
    .argument("<file>", "YAML or JSON; - is standard input")
    .option(...DRY_RUN)
    .action((file: string, options: UploadOptions) => withClient(options, (api) => applyFleet(api, file, options)));

  adminCommand(program, "import")
    .description("add or change users from a spreadsheet: all of its rows, or none")
    .argument("<file>", "CSV with a header row; - is standard input")
    .option(...DRY_RUN)
    .option("--encoding <name>", "the code page of a file that is not Unicode, such as windows-1252")
    .action((file: string, options: UploadOptions) => withClient(options, (api) => importUsers(api, file, options)));

  adminCommand(program, "export")
    .description("print the running fleet as a fleet file, without its passwords")
    .action((options: AdminOptions) => withClient(options, (api) => exportFleet(api, options)));

  adminCommand(program, "get")
    .description("list what there is, or show one user, group, alias or call")
    .addArgument(new Argument("<what>").choices(Object.keys(LISTINGS)))
    .argument("[id]", "the one to show; for changes, whose")
    .option("--search <text>", "only users, groups or aliases whose id or name holds this")
    .option("--group <id>", "only affiliations, alerts or calls of this group")
    .option("--user <id>", "only affiliations, alerts or calls of this user")
    .option("--live", "only calls that are going on")
    .option("--limit <n>", "the most to list (default: all, but 100 calls or changes)", positive)
    .action((what: string, id: string | undefined, options: GetOptions) =>
      withClient(options, (api) => get(api, what, id, options)),
    );

  adminCommand(program, "status")
    .description("show the health of each service and replica; the exit status is 1 unless all is well")
    .action((options: AdminOptions) => withClient(options, (api) => status(api, options)));
}
