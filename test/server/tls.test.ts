import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { credentials } from "@grpc/grpc-js";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { InputError } from "../../src/input/input-error.ts";
import { tempDir } from "../support/files.ts";
import { serveInProcess } from "../support/in-process.ts";
import { run } from "../support/run.ts";
import { startDiecast } from "../support/server.ts";
import { examples } from "../support/specs.ts";
import { describeWith } from "../support/tools.ts";
import { callGrpc, callHttp, desk } from "./desk.ts";

describeWith(["openssl", "curl"], "TLS", () => {
  const folder = tempDir({ "empty.pem": "" });
  const path = (name: string) => join(folder, name);
  const pem = (name: string) => readFileSync(path(name));
  const flags = { "tls-cert": path("server.pem"), "tls-key": path("server.key"), "tls-port": "0" };

  beforeAll(async () => {
    const common = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1";
    const extras = {
      server: "-addext subjectAltName=IP:127.0.0.1,DNS:localhost",
      ca: "",
      client: "-CA ca.pem -CAkey ca.key",
      stranger: "",
    };
    for (const [name, extra] of Object.entries(extras)) {
      const line = `${common} -subj /CN=${name} -keyout ${name}.key -out ${name}.pem ${extra}`;
      expect((await run("openssl", line.trim().split(" "), { cwd: folder })).code).toBe(0);
    }
  });

  async function serve(more = {}) {
    const server = await serveInProcess([desk], { ...flags, ...more });
    onTestFinished(() => server.stop());
    return server;
  }

  /** Whether REST and gRPC each answer a client that shows this certificate. */
  async function reaches({ httpUrl, rpcAddress }, name?: string) {
    const [ca, key, cert] = [pem("server.pem"), name && pem(`${name}.key`), name && pem(`${name}.pem`)];
    const rest = await callHttp(`${httpUrl}/desk`, { ca, key, cert }).catch(() => undefined);
    const options = {
      security: credentials.createSsl(ca, key, cert),
      channel: { "grpc.ssl_target_name_override": "localhost" },
    };
    const grpc = await callGrpc(rpcAddress, desk.desc.method.look, [{}], options);
    return [rest?.status === 200, grpc.code === 0];
  }

  it("carries both protocols, and leaves only the probes in plain text", async () => {
    const server = await serve();
    expect(await reaches(server)).toEqual([true, true]);
    expect((await callGrpc(server.rpcAddress, desk.desc.method.look)).code).toBe(14);
    expect(await callHttp(`${server.probeUrl}/desk`)).toMatchObject({
      status: 403,
      text: expect.stringContaining("https://"),
    });
    expect((await callHttp(`${server.probeUrl}/readyz`)).status).toBe(200);
  });

  it("demands a client certificate of the CA, if one is given", async () => {
    const server = await serve({ "tls-client-ca": path("ca.pem") });
    expect(await reaches(server, "client")).toEqual([true, true]);
    expect(await reaches(server, "stranger")).toEqual([false, false]);
    expect(await reaches(server)).toEqual([false, false]);
  });

  it("reads a certificate as Windows saves it", async () => {
    writeFileSync(path("saved.pem"), `\uFEFF${pem("server.pem")}`.replaceAll("\n", "\r\n"), "utf16le");
    expect(await reaches(await serve({ "tls-cert": path("saved.pem") }))).toEqual([true, true]);
  });

  it.each([
    ["tls-cert", "missing.pem", "it does not exist"],
    ["tls-cert", "server.key", "does not hold a certificate"],
    ["tls-key", "server.pem", "does not hold a private key"],
    ["tls-key", "stranger.key", "is not the key of the certificate"],
    ["tls-client-ca", "empty.pem", "does not hold a certificate"],
  ])("does not start with --%s %s", async (flag, file, message) => {
    const starting = serve({ [flag]: path(file) });
    await expect(starting).rejects.toThrow(InputError);
    await expect(starting).rejects.toThrow(message);
  });

  it("does not show a key that was given in place of its file", async () => {
    await expect(serve({ "tls-key": String(pem("server.key")) })).rejects.toThrow(
      /^tls-key: Expected the path of a file, not its content\.$/,
    );
  });

  it("is in the banner's curl line, with the token", async () => {
    const env = {
      DIECAST_TLS_CERT: flags["tls-cert"],
      DIECAST_TLS_KEY: flags["tls-key"],
      DIECAST_HTTPS_PORT: "0",
    };
    const { output } = await startDiecast(["serve", examples, "--auth", "keys", "--admin-token", "sesame"], {
      env,
    });
    const [line] = output.stdout.match(/curl .*/);
    expect((await run("sh", ["-c", line], { env: { TOKEN: "sesame", no_proxy: "*" } })).stdout).toContain(
      '"created_by":"admin"',
    );
  });
});
