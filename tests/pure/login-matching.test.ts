import { expect, test } from 'vitest';
import { judge } from '../../extension/src/logins/judge.ts';
import { parseSite } from '../../src/contract/login-urls.ts';

/** `?` marks a URL that an agent wrote. */
const urls = (written: string) =>
  written
    .split(' ')
    .filter(Boolean)
    .map((url) => {
      const { origin, hostname } = parseSite(url.replace(/^\?/, ''))!;
      return { url, field: 'url', origin, host: hostname, confirmed: !url.startsWith('?') };
    });

test.each([
  ['https://example.com/login', 'https://example.com', 'exact'],
  ['EXAMPLE.com:443', 'https://example.com', 'exact'],
  ['bücher.de', 'https://xn--bcher-kva.de', 'exact'],
  ['example.com', 'https://example.com:8443', 'domain'],
  ['www.example.co.uk', 'https://id.example.co.uk', 'domain'],
  ['http://example.com', 'https://example.com', 'domain'],
  ['example.co.uk', 'https://other.co.uk', 'elsewhere'],
  ['ann.github.io', 'https://bo.github.io', 'elsewhere'],
  ['github.io', 'https://bo.github.io', 'elsewhere'],
  ['signin.aws.amazonaws.com', 'https://bucket.s3.amazonaws.com', 'elsewhere'],
  ['example.com', 'https://example.com.evil.net', 'elsewhere'],
  ['example.com', 'https://myexample.com', 'elsewhere'],
  ['example.com', 'https://xn--exmple-4nf.com', 'elsewhere'],
  ['https://example.com@evil.net', 'https://example.com', 'elsewhere'],
  ['10.0.0.1', 'https://20.0.0.1', 'elsewhere'],
  ['10.0.0.1', 'https://10.0.0.1:8443', 'elsewhere'],
  ['http://localhost:3000', 'http://localhost:4000', 'elsewhere'],
  ['', 'https://example.com', 'elsewhere'],
  ['?example.com', 'https://example.com', 'unconfirmed'],
  ['bank.com ?www.evil.net', 'https://evil.net', 'unconfirmed'],
  ['http://10.0.0.1', 'http://10.0.0.1', 'exact'],
  ['example.com http://example.com', 'http://example.com', 'exact'],
  ['http://a.example.com', 'http://b.example.com', 'domain'],
  ['example.com', 'http://example.com', 'insecure'],
  ['example.com', 'http://other.net', 'insecure'],
  ['example.com http://old.example.com', 'http://example.com', 'insecure'],
  ['example.com ?http://example.com', 'http://example.com', 'insecure'],
  ['', 'http://example.com', 'insecure'],
  ['?http://example.com', 'http://example.com', 'insecure'],
])('a login for “%s” on %s: %s', (saved, origin, verdict) => {
  expect(judge(urls(saved), { origin, overHttp: origin.startsWith('http:') })).toBe(verdict);
});

test('an HTTPS frame inside an HTTP page gets no HTTPS login', () => {
  expect(judge(urls('example.com'), { origin: 'https://example.com', overHttp: true })).toBe('insecure');
});
