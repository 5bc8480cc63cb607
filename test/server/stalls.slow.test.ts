import { connect as connectHttp2 } from "node:http2";
import { connect } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { serveInProcess } from "../support/in-process.ts";
import { callHttp, desk } from "./desk.ts";

it("takes back the room of peers that stall in a large request or response, on both protocols", async () => {
  const look = async () => ({ text: "x".repeat(15_000_000) });
  const server = await serveInProcess([{ ...desk, handlers: { ...desk.handlers, look } }]);
  const session = connectHttp2(`http://${server.rpcAddress}`);
  const peers = [session];
  onTestFinished(() => {
    for (const peer of peers) peer.destroy();
    return server.stop();
  });
  const overHttp = (text: string) => {
    const socket = connect(Number(new URL(server.httpUrl).port), "127.0.0.1").on("error", () => {});
    peers.push(socket);
    socket.write(text);
  };
  const overGrpc = (name: string) =>
    session
      .request({
        ":method": "POST",
        ":path": `/office.DeskService/${name}`,
        "content-type": "application/grpc",
      })
      .on("error", () => {});

  overHttp(`POST /desk HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1048576\r\n\r\n${" ".repeat(100_000)}`);
  overHttp("GET /desk HTTP/1.1\r\nHost: localhost\r\n\r\n");
  // Each announces a message of 1 MiB.
  for (const name of ["Put", "Gather"]) overGrpc(name).write(Uint8Array.of(0, 0, 16, 0, 0, 1));
  overGrpc("Look").end(new Uint8Array(5));

  const megabytes = async () => {
    const { text } = await callHttp(`${server.httpUrl}/metrics`);
    return text
      .match(/(?<=^diecast_buffered_bytes\S+ )\d+/gm)
      .map((bytes) => Math.round(Number(bytes) / 1e6));
  };
  await expect.poll(megabytes, { timeout: 25_000, interval: 500 }).toEqual([3, 30]);
  await expect.poll(megabytes, { timeout: 100_000, interval: 1000 }).toEqual([0, 0]);
});
