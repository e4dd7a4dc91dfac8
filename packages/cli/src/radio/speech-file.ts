import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { extname, resolve } from "node:path";
import { type AmrFrame, readAwb } from "@mcptt/client";

/** About three hours of speech. */
const MAX_AWB_BYTES = 32 << 20;

/** Runs ffmpeg on local files only, and returns its output. */
export function ffmpeg(args: string[]): Buffer {
  const options = ["-nostdin", "-v", "error", "-protocol_whitelist", "file"];
  const { error, status, stdout, stderr } = spawnSync("ffmpeg", [...options, ...args], { maxBuffer: MAX_AWB_BYTES });
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ENOENT") {
    throw new Error("WAV needs ffmpeg, which is not installed; install it, or use an .awb file");
  }
  if (error || status !== 0)
    throw new Error(`ffmpeg failed: ${error?.message ?? stderr.toString().trim().split("\n").at(-1)}`);
  return stdout;
}

export function builtInClip(name: "radio-check" | "dispatch" | "engine"): AmrFrame[] {
  return readAwb(readFileSync(new URL(`../../demo/${name}.awb`, import.meta.url)));
}

function asAwb(path: string): Buffer {
  const { size } = statSync(path);
  if (extname(path).toLowerCase() !== ".awb") {
    const amrWb = ["-vn", "-ar", "16000", "-ac", "1", "-c:a", "libvo_amrwbenc", "-b:a", "23850", "-f", "amr"];
    return ffmpeg(["-i", `file:${resolve(path)}`, ...amrWb, "-"]);
  }
  if (size > MAX_AWB_BYTES) throw new Error(`it is larger than ${MAX_AWB_BYTES >> 20} MiB`);
  return readFileSync(path);
}

export function readSpeech(path: string): AmrFrame[] {
  try {
    const frames = readAwb(asAwb(path));
    if (frames.length === 0) throw new Error("it holds no speech");
    return frames;
  } catch (cause) {
    throw new Error(`Cannot play ${path}: ${(cause as Error).message}`, { cause });
  }
}
