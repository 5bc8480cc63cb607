// Type-checks web/, its templates too. That takes the compiler's JavaScript API, which TypeScript 7 does not have.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
require("vue-tsc").run(require.resolve("typescript6/lib/tsc"));
