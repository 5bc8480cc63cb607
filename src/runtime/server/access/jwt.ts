import {
  createLocalJWKSet,
  createRemoteJWKSet,
  errors,
  type JWTPayload,
  type JWTVerifyGetKey,
  jwtVerify,
} from "jose";
import { InputError } from "../../../input/input-error.ts";
import { readText } from "../../../input/read-text.ts";
import { nameProblem } from "../../records/validate.ts";
import { ServiceError } from "../../schema/service-error.ts";
import type { AccessSettings } from "../access-settings.ts";
import { type Credential, unauthenticated, type Verifier } from "./credential.ts";

/** An issuer whose clock is a little ahead makes tokens that are not valid yet. Expiry gets no such grace. */
const clockToleranceSeconds = 30;

/** Checking a signature costs more than answering a call, so a token that passed is remembered for a while. */
const rememberedMs = 60_000;
const mostRemembered = 2000;

export function jwtVerifier(settings: AccessSettings): Verifier {
  const keys = keySet(settings.jwks);
  const rules = {
    issuer: settings.jwtIssuer,
    audience: settings.jwtAudience,
    requiredClaims: ["exp"],
    clockTolerance: clockToleranceSeconds,
  };
  const remembered = new Map<string, { credential: Credential; until: number }>();

  return async (token) => {
    if (token.split(".").length !== 3) return undefined;
    let entry = remembered.get(token);
    if (entry === undefined || entry.until < performance.now()) {
      const { payload } = await jwtVerify(token, keys, rules).catch((error: unknown) => {
        throw refusal(error);
      });
      entry = { credential: credentialOf(payload, settings), until: performance.now() + rememberedMs };
      if (remembered.size >= mostRemembered) remembered.clear();
      remembered.set(token, entry);
    }
    await entry.credential.confirm?.();
    return entry.credential;
  };
}

function keySet(source: string): JWTVerifyGetKey {
  if (/^https?:\/\//i.test(source)) {
    if (!URL.canParse(source)) throw new InputError("jwks: This is not a valid URL.");
    return remoteKeySet(new URL(source));
  }
  const text = readText(source);
  try {
    return createLocalJWKSet(JSON.parse(text));
  } catch {
    throw new InputError(`${source}: Expected a JSON Web Key Set, such as {"keys": [{"kty": "RSA", …}]}.`);
  }
}

/** An issuer that cannot be reached is no fault of the caller's, who should try again with the same token. */
function remoteKeySet(url: URL): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(url, { cooldownDuration: 5000 });
  const tokenFaults = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
  return (header, token) =>
    keys(header, token).catch((cause: unknown) => {
      if (tokenFaults.some((fault) => cause instanceof fault)) throw cause;
      throw new ServiceError("UNAVAILABLE", "The keys that sign tokens cannot be fetched. Try again.", {
        cause,
      });
    });
}

/** jose's errors carry the token's claims, so none is kept as a cause for the log. */
function refusal(error: unknown): ServiceError {
  if (error instanceof ServiceError) return error;
  if (error instanceof errors.JWTExpired) return expired();
  if (error instanceof errors.JWTClaimValidationFailed) {
    return unauthenticated(`The token's ${error.claim} claim is missing, or not what this server expects.`);
  }
  return unauthenticated("The token is not signed by a key that this server trusts.");
}

function credentialOf(claims: JWTPayload, { jwtNameClaim, jwtScopeClaim }: AccessSettings): Credential {
  const name = claims[jwtNameClaim];
  if (typeof name !== "string" || name.trim() === "" || nameProblem(name) !== undefined) {
    throw unauthenticated(`The token has no ${jwtNameClaim} claim that can name the caller.`);
  }
  const scopes = [claims[jwtScopeClaim]]
    .flat()
    .flatMap((it) => (typeof it === "string" ? it.split(" ") : []));
  return {
    caller: { name, scopes, via: "jwt", claims },
    confirm(): void {
      if (Date.now() >= (claims.exp ?? 0) * 1000) throw expired();
    },
  };
}

function expired(): ServiceError {
  return unauthenticated("The token is expired.");
}
