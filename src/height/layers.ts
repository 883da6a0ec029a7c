/** A stretch of the text whose long copies may take at most so many hops. It copies from those of lower layers. */
export interface Block {
  start: number;
  end: number;
  layer: number;
}

/** The first block of a ramp, which has no long copies. */
const FIRST_BLOCK = 1024;
/** The best split for one more node lies near the last one. */
const NEAR = 2;

/** Blocks that grow by a constant factor, for a text without editions: each copies from all before it. */
export function rampOf(length: number, layers: number): Block[] {
  const first = Math.min(length, FIRST_BLOCK);
  const endOf = (layer: number): number => (layer < 0 ? 0 : Math.round(first * (length / first) ** (layer / layers)));
  return Array.from({ length: layers + 1 }, (_, layer) => ({ start: endOf(layer - 1), end: endOf(layer), layer }));
}

/** The editions, each in the layer that `treeDepths` gives it. Layers that the tree does not need are spread among its own. */
export function treeOf(starts: number[], length: number, layers: number): Block[] {
  const depths = treeDepths(starts.length, layers);
  const deepest = depths.reduce((most, depth) => Math.max(most, depth), 1);
  return starts.map((start, at) => ({
    start,
    end: starts[at + 1] ?? length,
    layer: Math.floor((depths[at] * layers) / deepest),
  }));
}

/**
 * The depth of each node in a tree on 0 … count − 1 that has its root in the middle, at most this height, and short
 * edges in all. Revisions differ about as much as their numbers, so an edge's length stands for the phrases that it costs.
 */
export function treeDepths(count: number, height: number): Int32Array {
  const root = count >> 1;
  const tables = (): Int32Array[] => Array.from({ length: height + 1 }, () => new Int32Array(root + 1));
  const [farthest, split] = [tables(), tables()];
  // `side[m]` is the cost of m nodes on one side of a node, and `between[m]` that of m nodes between it and a child.
  let sideBelow = new Float64Array(root + 1).fill(Number.POSITIVE_INFINITY, 1);
  for (let levels = 1; levels <= height; levels++) {
    const [side, between, below] = [new Float64Array(root + 1), new Float64Array(root + 1), sideBelow];
    for (let nodes = 1; nodes <= root; nodes++) {
      const withChildAt = (child: number): number => child + between[child - 1] + below[nodes - child];
      farthest[levels][nodes] = cheapestNear(farthest[levels][nodes - 1], 1, nodes, withChildAt);
      side[nodes] = withChildAt(farthest[levels][nodes]);
      const withOwn = (own: number): number => side[own] + below[nodes - own];
      split[levels][nodes] = cheapestNear(split[levels][nodes - 1], 0, nodes, withOwn);
      between[nodes] = withOwn(split[levels][nodes]);
    }
    sideBelow = side;
  }
  const depths = new Int32Array(count);
  const hang = (node: number, way: number, all: number, levels: number): void => {
    for (let nodes = all; nodes > 0; ) {
      const distance = farthest[levels][nodes];
      const child = node + way * distance;
      const own = split[levels][distance - 1];
      depths[child] = depths[node] + 1;
      hang(child, -way, distance - 1 - own, levels - 1);
      hang(child, way, nodes - distance, levels - 1);
      nodes = own;
    }
  };
  hang(root, -1, root, height);
  hang(root, 1, count - 1 - root, height);
  return depths;
}

function cheapestNear(last: number, least: number, most: number, cost: (choice: number) => number): number {
  let best = Math.max(least, last - NEAR);
  for (let choice = best + 1; choice <= Math.min(most, last + NEAR); choice++)
    if (cost(choice) < cost(best)) best = choice;
  return best;
}
