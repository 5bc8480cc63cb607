// The words that the languages of client libraries keep for themselves.

export const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

export const javaKeywords =
  words(`abstract assert boolean break byte case catch char class const continue default do double
  else enum extends false final finally float for goto if implements import instanceof int interface long native new
  null package private protected public return short static strictfp super switch synchronized this throw throws
  transient true try void volatile while`);

// A package named main or init cannot be imported.
export const goKeywords =
  words(`break case chan const continue default defer else fallthrough for func go goto if import init
  interface main map package range return select struct switch type var`);

export const pythonKeywords =
  words(`False None True and as assert async await break class continue def del elif else except finally for
  from global if import in is lambda nonlocal not or pass raise return try while with yield`);
