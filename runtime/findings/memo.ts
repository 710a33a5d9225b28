// Large reports repeat the same few texts, so what is worked out for one is kept.

export function memoised<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = compute(key)));
    return value;
  };
}

/** Gives a function that numbers distinct texts from 0, in the order in which it meets them. */
export function textNumberer(met: string[] = []): (text: string) => number {
  return memoised((text) => met.push(text) - 1);
}
