import type { Scheme } from "./scheme.js";
import { copyLength } from "./scheme.js";

/** Edges between the `length` positions from `left` on and those from `right` on. A cycle needs no directions to show. */
interface Pairing {
  left: number;
  right: number;
  length: number;
}

/** The positions [from, to) and those at `offset` from them. */
export function pairingOf(from: number, to: number, offset: number): Pairing {
  return { left: from + Math.min(0, offset), right: from + Math.max(0, offset), length: to - from };
}

/**
 * The reduction of Agol, Hass and Thurston, which shortens the text from the right as Euclid's algorithm shortens a number.
 * The longest pairing that ends last carries the others' ends to the left, which neither opens nor closes a cycle. What
 * it then covers alone are leaves, and is dropped. A cycle shows in the end as a pairing of positions with themselves.
 * Undefined if that takes more than `mostLooks` at a pairing.
 */
export function hasCycle(pairings: Pairing[], mostLooks: number = Number.POSITIVE_INFINITY): boolean | undefined {
  if (pairings.some(({ left, right }) => left === right)) return true;
  for (let looks = 0; pairings.length > 1; looks += pairings.length) {
    if (looks > mostLooks) return undefined;
    let carrier = pairings[0];
    for (const other of pairings) {
      const further = other.right + other.length - (carrier.right + carrier.length);
      if (further > 0 || (further === 0 && other.length > carrier.length)) carrier = other;
    }
    let covered = carrier.right;
    for (const other of pairings) {
      if (other === carrier) continue;
      const [first, second] = [carry(other.left, carrier), carry(other.right, carrier)];
      if (first === second) return true;
      other.left = Math.min(first, second);
      other.right = Math.max(first, second);
      covered = Math.max(covered, other.right + other.length);
    }
    carrier.length = covered - carrier.right;
    if (carrier.length === 0) pairings.splice(pairings.indexOf(carrier), 1);
  }
  return false;
}

/** Where a range that starts at `start` lies once it has been carried out of the carrier's right range. */
function carry(start: number, { left, right }: Pairing): number {
  return start < right ? start : left + ((start - right) % (right - left));
}

/** Following the copies takes about as long for this many positions as the reduction takes for a look at one pairing. */
const POSITIONS_PER_LOOK = 16;

/** True only if the scheme has no cycle. It can tell for a few long phrases, whose paths are the longest to follow. */
export function isAcyclicByPairings(scheme: Scheme): boolean {
  // The reduction is tried where it is likely to be quicker than following the copies.
  const mostLooks = scheme.length / POSITIONS_PER_LOOK;
  return scheme.size ** 3 <= mostLooks && hasCycle(pairingsOf(scheme), mostLooks) === false;
}

export function pairingsOf(scheme: Scheme): Pairing[] {
  const { starts, sources } = scheme;
  return [...sources.keys()]
    .map((phrase) =>
      pairingOf(starts[phrase], starts[phrase] + copyLength(scheme, phrase), sources[phrase] - starts[phrase]),
    )
    .filter((pairing) => pairing.length > 0);
}
