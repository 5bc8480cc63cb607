export const languages = [
  { kind: "ts", name: "TypeScript", about: "An npm package." },
  { kind: "python", name: "Python", about: "A package for pip." },
  { kind: "go", name: "Go", about: "A Go module." },
  { kind: "java", name: "Java", about: "A Maven project." },
] as const;
