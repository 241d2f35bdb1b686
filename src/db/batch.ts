import { setImmediate as nextTurn } from 'node:timers/promises';

/** Handles a batch. An Error in the answer rejects that one item; a thrown error rejects them all. */
export type BatchHandler<Item, Result> = (items: Item[], lane: string) => Promise<(Result | Error)[]>;

export type Batcher<Item, Result> = (item: Item, lane?: string) => Promise<Result>;

interface Waiting<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

const MAX_BATCH = 128;
/** One request asks for at most this many things at once, so a larger batch means that requests overlap. */
const FROM_ONE_REQUEST = 2;

/**
 * Runs one batch at a time in each lane. An item never joins a batch that has already started, so its answer is as
 * fresh as a query of its own would be. Alone it waits for nothing; under load, many share a round trip.
 */
export function createBatcher<Item, Result>(handle: BatchHandler<Item, Result>): Batcher<Item, Result> {
  const lanes = new Map<string, Waiting<Item, Result>[]>();
  let isBusy = false;

  async function drain(lane: string, queue: Waiting<Item, Result>[]): Promise<void> {
    while (queue.length > 0) {
      const batch = queue.splice(0, MAX_BATCH);
      isBusy = batch.length > FROM_ONE_REQUEST;
      try {
        const results = await handle(
          batch.map(({ item }) => item),
          lane,
        );
        for (const [index, { resolve, reject }] of batch.entries()) {
          const result = results[index] as Result | Error;
          if (result instanceof Error) reject(result);
          else resolve(result);
        }
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
      // What has arrived meanwhile joins the next batch, which saves it a round trip of its own.
      if (queue.length > 0) await nextTurn();
    }
    lanes.delete(lane);
  }

  return (item, lane = '') =>
    new Promise((resolve, reject) => {
      const waiting = { item, resolve, reject };
      const queue = lanes.get(lane);
      if (queue) {
        queue.push(waiting);
      } else {
        const started = [waiting];
        lanes.set(lane, started);
        const schedule = isBusy ? setImmediate : queueMicrotask;
        schedule(() => void drain(lane, started));
      }
    });
}
