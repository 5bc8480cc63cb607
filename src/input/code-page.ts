// A file does not say which code page it is in. Its words often do: read in the wrong one, they are no language's.

/** The letters beyond ASCII of the languages that are written in the other Latin code pages of Windows. */
const alphabets: Record<string, string[]> = {
  "windows-1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"],
  "windows-1254": ["âçğıİîöşûü"],
  "windows-1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
};

const western = "windows-1252";

/** What to offer when the words do not decide. */
export const commonCodePages: readonly string[] = [
  western,
  ...Object.keys(alphabets),
  ...["windows-1251", "windows-1253", "windows-1255", "windows-1256", "macintosh"],
  ...["shift_jis", "gbk", "big5", "euc-kr"],
];

/** What a wrong code page makes of letters: controls, signs inside words, and runs that no language has. */
const garbled = [
  /[\u0080-\u009F\uFFFD¤¦¨¬¯¸ƒˆ˜†‡]/,
  /\p{L}[^\p{L}\p{ASCII}’´–—…·°\u00A0\u00AD]+\p{L}/u,
  /\p{Ll}[£¥¹¿‚]|\p{Ll}(?!\p{ASCII})\p{Lu}|[ÂÃ][^\p{L}\p{ASCII}]/u,
  /\p{L}{2}³|£\p{L}{2}/u,
  /(?:(?!\p{ASCII})\p{L}){4}|(?<!\p{L})(?:(?!\p{ASCII})\p{L}){3}(?!\p{L})/u,
];

export function decodeIn(encoding: string, bytes: Uint8Array): string {
  // Without `stream`, some releases of Node read windows-1252 as Latin-1, and lose € and curly quotes.
  return new TextDecoder(encoding).decode(bytes, { stream: true });
}

/** The code page of text that is not Unicode, if only one reading of it makes sense. */
export function findCodePage(bytes: Uint8Array): string | undefined {
  const readings = new Map<string, string>();
  for (const page of [western, ...Object.keys(alphabets)]) {
    const text = decodeIn(page, bytes);
    if (readings.has(text) || garbled.some((sign) => sign.test(text))) continue;
    const letters = [...new Set(text.match(/(?!\p{ASCII})\p{L}/gu))];
    const spells = (alphabet: string): boolean =>
      letters.every((letter) => alphabet.includes(letter) || alphabet.includes(letter.toLowerCase()));
    if (alphabets[page]?.some(spells) ?? true) readings.set(text, page);
  }
  return readings.size === 1 ? [...readings.values()][0] : undefined;
}
