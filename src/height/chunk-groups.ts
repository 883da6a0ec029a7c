import { ChunkTable } from "../kernel/chunk-table.js";
import type { Chunks } from "../kernel/chunks.js";
import { WINDOW } from "../kernel/chunks.js";
import { sharedIntegers } from "../support/shared-memory.js";

/** The chunks of a text, in groups of equal hashes. */
export interface ChunkGroups {
  /** Where each chunk ends, in the order of the text. */
  ends: Int32Array;
  /** Its place in `members`, and that of the first of its group. */
  slots: Int32Array;
  firstSlots: Int32Array;
  /** The ends again, group by group and rising in each. There is a BORDER before and after every group. */
  members: Int32Array;
}

export const BORDER = 0;

export function groupChunks({ capacity, counts, ends: allEnds, hashes }: Chunks): ChunkGroups {
  const most = counts.reduce((sum, count) => sum + count, 0);
  const [ends, slots, firstSlots] = [most, most, most].map(sharedIntegers);
  const table = new ChunkTable();
  // By the first chunk of each group: its size, and then its next free slot.
  const sizes = new Int32Array(most);
  let [count, groups] = [0, 0];
  for (const [block, inBlock] of counts.entries()) {
    for (let chunk = block * capacity; chunk < block * capacity + inBlock; chunk++) {
      if (allEnds[chunk] < WINDOW) continue;
      table.enter(hashes[chunk], count);
      ends[count] = allEnds[chunk];
      slots[count++] = table.first;
      if (sizes[table.first]++ === 0) groups++;
    }
  }
  const members = sharedIntegers(count + groups + 1);
  for (let chunk = 0, used = 1; chunk < count; chunk++) {
    const first = slots[chunk];
    if (first === chunk) {
      firstSlots[chunk] = used;
      used += sizes[chunk] + 1;
      sizes[chunk] = firstSlots[chunk];
    }
    firstSlots[chunk] = firstSlots[first];
    slots[chunk] = sizes[first]++;
    members[slots[chunk]] = ends[chunk];
  }
  return { ends: ends.subarray(0, count), slots, firstSlots, members };
}
