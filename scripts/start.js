// The server runs in this very process, and package.json starts it with `exec`, so a signal to npm reaches it.
// The `||` there is for Windows, which has no `exec`.
import './setup.js';

process.argv.splice(2, 0, 'serve');
await import(new URL('../dist/cli.js', import.meta.url).href);
