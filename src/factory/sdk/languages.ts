export const languages = ["ts", "python", "go", "java"] as const;
export type Language = (typeof languages)[number];

/** A setting that each language has its own value of. */
export type ByLanguage<T> = Readonly<Partial<Record<Language, T>>>;
