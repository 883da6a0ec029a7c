import fc from "fast-check";
import { expect, test } from "vitest";
import { allocateClaims, Claims } from "../../../src/anneal/shared/claims.js";

function teamOf(members, end = 1000) {
  const memory = allocateClaims(end, members);
  return Array.from({ length: members }, (_, member) => new Claims(memory, member));
}

test("a block has one holder, until that releases it or all are reset", () => {
  const action = fc.tuple(fc.constantFrom("take", "take", "take", "release", "reset"), fc.nat(2), fc.nat(500));
  fc.assert(
    fc.property(fc.array(action, { size: "large" }), (actions) => {
      const team = teamOf(3);
      let holders = [];
      for (const [kind, member, position] of actions) {
        if (kind === "take") {
          holders[position >> 7] ??= member;
          expect(team[member].take(position)).toBe(holders[position >> 7] === member);
        } else if (kind === "release") {
          team[member].releaseAll();
          holders = holders.map((holder) => (holder === member ? undefined : holder));
        } else {
          for (const [at, claims] of team.entries()) claims.reset(3 * at, 3 * at + 3);
          holders = [];
        }
      }
    }),
  );
});

test.each([
  [1000, true],
  [2 ** 20, false],
])("on %d positions, a claim lapses with its move: %s", (end, lapses) => {
  const [one, other] = teamOf(2, end);
  one.take(0);
  one.releaseIfMany();
  expect(other.take(0)).toBe(lapses);
});

test("a thread that has used up its leases claims nothing, and keeps nothing", () => {
  const [one, other] = teamOf(2);
  one.begin(2 ** 31 - 2);
  expect(one.take(0)).toBe(true);
  expect(other.take(0)).toBe(false);
  one.releaseAll();
  expect(one.take(0)).toBe(false);
  expect(one.take(500)).toBe(false);
  expect(other.take(0)).toBe(true);
});
