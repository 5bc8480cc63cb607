import { buffer } from "node:stream/consumers";
import { decodeText } from "../input/read-text.ts";

/** A secret that is kept out of the shell's history: typed unseen, or piped in. */
export async function readSecret(name: string): Promise<string> {
  if (!process.stdin.isTTY) return decodeText(await buffer(process.stdin), name).replace(/\n+$/, "");
  return (await import("./terminal-prompter.ts")).askSecret(name);
}
