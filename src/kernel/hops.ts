import { IntList } from "../support/int-list.js";
import { Interiors } from "./interiors.js";
import type { KernelTables, LevelBuffers } from "./kernel-index.js";

/** What the interiors, which keep their sources, add to the heights of a kernel's schemes. */
export interface KernelHops {
  /** For each made-up position: the interiors that lie between it and the position that it counts as. */
  through: Uint16Array;
  /** For each position of the kernel: the most hops from a position of an interior to it, through interiors only. */
  below: Uint16Array | Int32Array;
}

/** More hops in one link than this are not told apart, and no forest makes such a link. */
export const MOST_HOPS = 2 ** 16 - 1;

/** Undefined where none are counted: without a limit, or without interiors. */
export function hopsOn(buffers: LevelBuffers, limit: number | undefined): KernelHops | undefined {
  return limit !== undefined && "shape" in buffers ? hopsOf(buffers, limit) : undefined;
}

/** Hops are counted up to just above `limit`. */
export function hopsOf({ shape, images }: KernelTables, limit: number): KernelHops {
  const interiors = new Interiors(shape);
  const through = new Uint16Array(images.parents.length);
  for (const [image, offset] of images.offsets.entries()) {
    const [low, high] = [images.lows[image], images.highs[image]];
    const inner = interiors.lastBefore(high);
    const place = inner >= 0 && interiors.places[inner] >= low ? interiors.places[inner] : high;
    const count = (from: number, to: number): void => {
      let slot = images.bases[image] - images.first + from - low;
      interiors.trace(interiors.toText(from) + offset, to - from, (_, width, hops) => {
        through.fill(Math.min(hops, MOST_HOPS), slot, slot + width);
        slot += width;
      });
    };
    count(low, place);
    if (place < high) count(place + 1, high);
  }
  return { through, below: hopsBelow(interiors, limit + 1) };
}

/** The positions that lie so many hops above one in an interior are a few ranges, which are moved on together. */
function hopsBelow(interiors: Interiors, most: number): KernelHops["below"] {
  const { count, starts, ends, offsets } = interiors;
  const below = new (most <= MOST_HOPS ? Uint16Array : Int32Array)(interiors.kernelLength);
  let sources = new Ranges();
  const addSource = (interior: number, from: number, to: number): void => {
    const offset = offsets[interior];
    if (from + offset >= ends[interior] || to + offset <= starts[interior]) sources.add(from + offset, to + offset);
    // An interior that overlaps its source is left in one hop, to somewhere in the period beside it.
    else if (offset < 0) sources.add(starts[interior] + offset, starts[interior]);
    else sources.add(ends[interior], ends[interior] + offset);
  };
  for (let interior = 0; interior < count; interior++) addSource(interior, starts[interior], ends[interior]);
  for (let hops = 1; sources.size > 0; hops++) {
    const reached = sources;
    sources = new Ranges();
    reached.forEachMerged((from, to) => {
      for (let at = from, interior = interiors.lastStartedBy(from); at < to; interior++) {
        if (interior >= 0 && at < ends[interior]) {
          addSource(interior, at, Math.min(to, ends[interior]));
          at = ends[interior];
        }
        const next = Math.min(to, interior + 1 < count ? starts[interior + 1] : to);
        if (at < next) below.fill(Math.min(hops, most), interiors.toKernel(at), interiors.toKernel(at) + next - at);
        at = Math.max(at, next);
      }
    });
  }
  return below;
}

class Ranges {
  private readonly starts = new IntList();
  private readonly ends = new IntList();

  get size(): number {
    return this.starts.length;
  }

  add(from: number, to: number): void {
    this.starts.push(from);
    this.ends.push(to);
  }

  /** Their union does not depend on which end goes with which start. */
  forEachMerged(visit: (from: number, to: number) => void): void {
    const [starts, ends] = [this.starts.view().sort(), this.ends.view().sort()];
    for (let first = 0, last = 0; last < starts.length; last++) {
      if (last + 1 < starts.length && starts[last + 1] <= ends[last]) continue;
      visit(starts[first], ends[last]);
      first = last + 1;
    }
  }
}
