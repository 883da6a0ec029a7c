import fc from "fast-check";

fc.configureGlobal({ seed: 20_201_976, numRuns: 100 });
