import { readFileSync } from "node:fs";
import { join } from "node:path";
import { must } from "../support/run.ts";

/** A JVM that runs for seconds gains nothing from its optimising compiler. */
export const quickJvm = "-XX:TieredStopAtLevel=1";

/** The jars that the POM in `cwd` depends on. */
export async function classPath(cwd: string) {
  const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath";
  await must("mvn", ["-B", "-q", goal, "-Dmdep.outputFile=jars"], { cwd, env: { MAVEN_OPTS: quickJvm } });
  return readFileSync(join(cwd, "jars"), "utf8");
}
