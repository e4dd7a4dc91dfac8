// Writes the configuration reference and the list of known variables from the settings schemas.
import { writeFileSync } from "node:fs";
import { generatedFiles } from "./generate.ts";

for (const [path, text] of await generatedFiles()) writeFileSync(path, text);
