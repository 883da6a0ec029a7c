const SHORT = 24;

/** Sorts the first `count` values. Short lists are the rule, and for those a call of the built-in sort costs more. */
export function sortFront(values: Int32Array, count: number): void {
  if (count > SHORT) {
    values.subarray(0, count).sort();
    return;
  }
  for (let next = 1; next < count; next++) {
    const value = values[next];
    let at = next;
    for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
