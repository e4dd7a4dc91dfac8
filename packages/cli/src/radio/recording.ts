import { closeSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import type { Call } from "@mcptt/client";
import { writeAwb, writeAwbFrame } from "@mcptt/mcptt";
import { ffmpeg } from "./speech-file.ts";

/** A minute. */
const MAX_BURST_FRAMES = 3000;

/** Speech gathered in a file beside the target, which it replaces only at the end: a failed run overwrites nothing. */
export class Recording {
  private readonly draft: string;
  private readonly descriptor: number;
  private readonly isWav: boolean;
  private frames = 0;
  private keepSilence = false;
  private failure: unknown;

  constructor(private readonly path: string) {
    this.draft = `${resolve(path)}.${process.pid}.awb`;
    this.isWav = extname(path).toLowerCase() === ".wav";
    try {
      if (this.isWav) ffmpeg(["-version"]);
      else if (extname(path).toLowerCase() !== ".awb") throw new Error("the name must end in .awb or .wav");
      this.descriptor = openSync(this.draft, "w");
      writeFileSync(this.descriptor, writeAwb([]));
    } catch (cause) {
      throw new Error(`Cannot record to ${path}: ${(cause as Error).message}`, { cause });
    }
  }

  /** Each talk burst is written whole, so that talkers who overlap, in one call or two, follow each other. */
  add(call: Call): void {
    const bursts = new Map<number, Buffer[]>();
    let held = 0;
    const flush = (): void => {
      this.write([...bursts.values()].flat());
      bursts.clear();
      held = 0;
    };
    call.on("frame", (frame, { ssrc }) => {
      const burst = bursts.get(ssrc) ?? [];
      bursts.set(ssrc, burst);
      burst.push(writeAwbFrame(frame));
      if (++held >= MAX_BURST_FRAMES) flush();
    });
    call.on("talker", () => call.talkers.length === 1 && flush());
    call.on("idle", flush).on("ended", flush);
  }

  keepEvenIfSilent(): void {
    this.keepSilence = true;
  }

  /** The number of frames in the file; undefined if none was written. */
  finish(): number | undefined {
    closeSync(this.descriptor);
    const keep = this.frames > 0 || this.keepSilence;
    try {
      if (this.failure) throw this.failure;
      if (keep && this.isWav) ffmpeg(["-y", "-f", "amr", "-i", `file:${this.draft}`, `file:${resolve(this.path)}`]);
      else if (keep) renameSync(this.draft, this.path);
    } catch (cause) {
      throw new Error(`Cannot write ${this.path}: ${(cause as Error).message}. What was recorded is in ${this.draft}`, {
        cause,
      });
    }
    rmSync(this.draft, { force: true });
    return keep ? this.frames : undefined;
  }

  private write(frames: Buffer[]): void {
    try {
      writeFileSync(this.descriptor, Buffer.concat(frames));
      this.frames += frames.length;
    } catch (error) {
      // A full disk must not take the radio off the air.
      this.failure ??= error;
    }
  }
}
