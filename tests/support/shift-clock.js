// Preloaded into a server under test, so that expiry and retention can be seen without waiting for them.
const shift = Number(process.env.SHIFT_CLOCK_MS);
const now = Date.now;

globalThis.Date = new Proxy(Date, {
  construct: (RealDate, args) => new RealDate(...(args.length === 0 ? [now() + shift] : args)),
});
Date.now = () => now() + shift;
