/** The flags that several commands take. Each is declared once, so that it means the same in all. */
import { Option } from "commander";

export function jsonOption(): Option {
  return new Option("--json", "print the result, or the error, as JSON");
}
