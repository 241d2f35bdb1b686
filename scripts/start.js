import './setup.js';

// The server runs in this very process, so a signal needs no forwarding.
process.argv.splice(2, 0, 'serve');
await import(new URL('../dist/cli.js', import.meta.url).href);
