import { createPrivateKey, X509Certificate } from "node:crypto";
import { createSecureContext } from "node:tls";
import { InputError } from "../../../input/input-error.ts";
import { readText } from "../../../input/read-text.ts";
import type { AccessSettings } from "../access-settings.ts";

export interface Tls {
  readonly cert: Buffer;
  readonly key: Buffer;
  /** If there is one, a client must show a certificate that it signed. */
  readonly clientCa: Buffer | undefined;
}

/** Reads and checks the files now: a server must never fall back to plain text, or start and fail each handshake. */
export function readTls({ tlsCert, tlsKey, tlsClientCa }: AccessSettings): Tls | undefined {
  if (!tlsCert) return undefined;
  const [cert, certificate] = readPem(
    "tls-cert",
    tlsCert,
    "a certificate",
    (pem) => new X509Certificate(pem),
  );
  const [key, privateKey] = readPem("tls-key", tlsKey, "a private key without a passphrase", (pem) =>
    createPrivateKey({ key: pem, passphrase: "" }),
  );
  if (!certificate.checkPrivateKey(privateKey)) {
    throw new InputError(`tls-key: ${tlsKey} is not the key of the certificate in ${tlsCert}.`);
  }
  const [clientCa] = tlsClientCa
    ? readPem("tls-client-ca", tlsClientCa, "a certificate", (pem) => new X509Certificate(pem))
    : [];
  try {
    createSecureContext({ cert, key });
  } catch (cause) {
    throw new InputError(`tls-cert: ${tlsCert} cannot be used: ${(cause as Error).message}.`, { cause });
  }
  return { cert, key, clientCa };
}

function readPem<T>(flag: string, file: string, expected: string, parse: (pem: Buffer) => T): [Buffer, T] {
  // An error that named this "file" would print the key.
  if (file.includes("-----BEGIN"))
    throw new InputError(`${flag}: Expected the path of a file, not its content.`);
  const pem = Buffer.from(readText(file));
  try {
    return [pem, parse(pem)];
  } catch (cause) {
    throw new InputError(`${flag}: ${file} does not hold ${expected}, in PEM form.`, { cause });
  }
}
