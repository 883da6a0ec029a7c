import fc from "fast-check";
import { THRESHOLDS } from "../src/engine/plan/thresholds.js";

THRESHOLDS.time.threadsKept = 600;
fc.configureGlobal({ seed: 20_201_976, numRuns: 100 });

// Node parses these certificates at each start, which would take longer than many of the commands under test.
delete process.env.NODE_EXTRA_CA_CERTS;
