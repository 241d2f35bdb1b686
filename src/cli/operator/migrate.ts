import { withCore } from './with-core.ts';

export async function migrate(): Promise<void> {
  const applied = await withCore(async (core) => core.opened.migrations);
  console.log(applied.length > 0 ? `Applied ${applied.join(', ')}.` : 'The database is up to date.');
}
