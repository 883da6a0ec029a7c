import { expect, test } from "vitest";
import { CURSORS } from "../../../src/anneal/moves/moves.js";
import { SharedCursors } from "../../../src/anneal/shared/shared-cursors.js";
import { literals } from "../../../src/parse/literals.js";

test("threads of different speeds visit all phrases equally often", () => {
  const size = 3000;
  const scheme = literals(new Uint8Array(size), "classic");
  const taken = new Int32Array(CURSORS);
  const team = [1, 2, 7].map((speed) => {
    const cursors = new Int32Array(CURSORS);
    return { speed, cursors, own: new SharedCursors(scheme, cursors, taken, 3) };
  });
  const visits = new Int32Array(size);
  for (let turn = 0; turn < 1.05 * size; turn++) {
    for (const { speed, cursors, own } of team) {
      for (let step = 0; step < speed; step++) {
        own.moveOn();
        cursors[0] = (cursors[0] + 1) % size;
        visits[cursors[0]]++;
      }
    }
  }
  expect([...new Set(visits)].sort()).toEqual([10, 11]);
});
