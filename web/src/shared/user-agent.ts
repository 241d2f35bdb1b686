// In order: Edge and Opera also claim to be Chrome, Chrome claims to be Safari, and Android claims to be Linux.
const BROWSERS = {
  Edge: /Edg\w*\//,
  Opera: /OPR\//,
  Firefox: /Firefox\/|FxiOS\//,
  Chrome: /Chrome\/|CriOS\//,
  Safari: /Safari\//,
};
const SYSTEMS = {
  Android: /Android/,
  iOS: /iPhone|iPad/,
  Windows: /Windows/,
  macOS: /Mac OS X/,
  ChromeOS: /CrOS/,
  Linux: /Linux/,
};

/** "Firefox · Linux" for a browser. Any other client is named as it named itself. */
export function describeClient(userAgent: string): string {
  const [browser, system] = [BROWSERS, SYSTEMS].map(
    (patterns) => Object.entries(patterns).find(([, pattern]) => pattern.test(userAgent))?.[0],
  );
  return userAgent.startsWith('Mozilla/') && browser && system ? `${browser} · ${system}` : userAgent;
}
