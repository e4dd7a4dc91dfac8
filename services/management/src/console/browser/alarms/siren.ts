import { useEffect } from "preact/hooks";
import { useWatched, Watched } from "../parts/watched.ts";

const TONES_HZ = [960, 720, 960, 720];
const TONE_SECONDS = 0.2;
const REPEAT_MS = 2000;
const VOLUME = 0.15;

const audio = new AudioContext();
const audible = new Watched(audio.state === "running");
audio.addEventListener("statechange", () => {
  audible.value = audio.state === "running";
});
// A browser keeps a page silent until somebody has used it.
for (const type of ["pointerup", "keydown"]) addEventListener(type, () => void audio.resume());

function sound(): void {
  if (!audible.value) return;
  const oscillator = new OscillatorNode(audio, { type: "square" });
  for (const [index, hertz] of TONES_HZ.entries()) {
    oscillator.frequency.setValueAtTime(hertz, audio.currentTime + index * TONE_SECONDS);
  }
  oscillator.connect(new GainNode(audio, { gain: VOLUME })).connect(audio.destination);
  oscillator.start();
  oscillator.stop(audio.currentTime + TONES_HZ.length * TONE_SECONDS);
}

/** Returns whether the browser lets it be heard. */
export function useSiren(on: boolean): boolean {
  useEffect(() => {
    if (!on) return;
    sound();
    const timer = setInterval(sound, REPEAT_MS);
    return () => clearInterval(timer);
  }, [on]);
  return useWatched(audible);
}
