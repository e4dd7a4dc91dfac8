// Prints "PASSED FAILED" for a vitest JSON report and vitest's exit status. A test that did not run has failed.
import { readFileSync } from "node:fs";

const [report, status] = process.argv.slice(2);
const tests = JSON.parse(readFileSync(report, "utf8")).testResults.flatMap((file) => file.assertionResults);
const others = tests.filter((test) => test.status !== "passed");
for (const test of others) console.error(`${test.status.toUpperCase()}: ${test.fullName}`);
// A file that does not load, or an unhandled error, fails the run without failing a test.
const failed = Math.max(others.length, status === "0" ? 0 : 1);
console.log(tests.length - others.length, failed);
