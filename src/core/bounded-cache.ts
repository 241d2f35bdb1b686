export interface BoundedCache<Value> {
  get(key: string): Value | undefined;
  set(key: string, value: Value): Value;
}

/** A map that forgets its oldest entry when full. */
export function boundedCache<Value>(capacity: number): BoundedCache<Value> {
  const entries = new Map<string, Value>();
  return {
    get: (key) => entries.get(key),
    set(key, value) {
      entries.set(key, value);
      if (entries.size > capacity) entries.delete(entries.keys().next().value ?? key);
      return value;
    },
  };
}
