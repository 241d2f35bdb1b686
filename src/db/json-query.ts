import type pg from 'pg';

export interface Statement {
  name: string;
  /** Returns nothing, or one column of JSON. */
  text: string;
}

export type Value = string | number | null;

/** The messages of the extended protocol, as `pg` takes them. Its published types are out of date here. */
interface Wire {
  stream: { cork(): void; uncork(): void };
  parse(message: { name: string; text: string }): void;
  bind(message: { statement: string; values: (string | null)[] }): void;
  execute(): void;
  sync(): void;
}

const ignore = (): void => undefined;

/**
 * Runs a statement through the interface that `pg` offers to cursors and streams. An ordinary query has its result
 * described, and builds parsers for it, every time; one column of JSON needs neither. Resolves after the commit.
 */
export function queryJson(
  client: pg.ClientBase,
  { name, text }: Statement,
  values: Value[],
  isPrepared: boolean,
): Promise<unknown[]> {
  return new Promise<string[]>((resolve, reject) => {
    const rows: string[] = [];
    const query = {
      submit(connection: pg.Connection): void {
        const wire = connection as unknown as Wire;
        wire.stream.cork();
        if (!isPrepared) wire.parse({ name, text });
        wire.bind({ statement: name, values: values.map((value) => (value === null ? null : `${value}`)) });
        wire.execute();
        wire.sync();
        wire.stream.uncork();
      },
      handleDataRow: ({ fields }: { fields: [string] }): void => void rows.push(fields[0]),
      handleCommandComplete: ignore,
      handleError: reject,
      handleReadyForQuery: (): void => resolve(rows),
    };
    client.query(query);
  }).then((rows) => rows.map((row): unknown => JSON.parse(row)));
}
