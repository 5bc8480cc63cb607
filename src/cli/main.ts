#!/usr/bin/env node
import { InputError } from "../input/input-error.ts";
import { createProgram } from "./program.ts";

try {
  await createProgram().parseAsync();
} catch (error) {
  // A full disk or a missing temporary folder is no fault of ours, and a stack would only hide the message.
  if (!(error instanceof InputError || (error instanceof Error && "syscall" in error))) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
