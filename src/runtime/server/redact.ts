const hidden = "***";

/** Hides the password of each URL in a text. */
function hidePasswords(text: string): string {
  return text
    .replace(/(:\/\/[^\s:/"\\]*:)[^\s"\\]*@/g, `$1${hidden}@`)
    .replace(/([?&]\w*password=)[^\s&"\\]*/gi, `$1${hidden}`);
}

/** Shorter ones would be found in ordinary words, and give themselves away by the gaps. */
const shortestSecret = 8;

/**
 * Takes secrets out of a line of JSON: these ones, and whatever looks like one. The runtime logs none
 * itself, but it also logs the errors of drivers and of a team's own code.
 */
export function redactor(secrets: readonly string[]): (line: string) => string {
  const known = secrets.filter((secret) => secret.length >= shortestSecret);
  const inJson = known.map((secret) => JSON.stringify(secret).slice(1, -1));
  const hide = (_key: string, value: unknown): unknown =>
    typeof value === "string"
      ? known.reduce((text, secret) => text.replaceAll(secret, hidden), value)
      : value;
  return (line) => {
    const clean = hidePasswords(line).replace(/dck_[\da-f]{12}_\w+|\beyJ[\w-]{8,}\.[\w.-]+/g, hidden);
    // Only inside text values, so that the line stays JSON even if a secret is a number.
    return inJson.some((secret) => clean.includes(secret))
      ? `${JSON.stringify(JSON.parse(clean), hide)}\n`
      : clean;
  };
}
