import { InputError } from "../../input/input-error.ts";
import type { Origin } from "../sources/fetch-source.ts";
import type { Workspace } from "../workspace.ts";

export async function findTemplate(name: string, _offline: boolean, _workspace: Workspace): Promise<Origin> {
  throw new InputError(`${name}: there is no such folder, zip or git address.`);
}
