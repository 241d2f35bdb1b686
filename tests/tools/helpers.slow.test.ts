// The helpers' protocols, with the cases that real programs seldom produce.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { times } from '../support/fixture.ts';
import { plain, useTools } from './support.ts';

const t = useTools();
const login = (url: string, username: string, value: string, more = {}) =>
  t.api('POST', 'secrets', {
    title: username,
    fields: [plain('url', url), plain('username', username), { name: 'password', value }],
    ...more,
  });
const git = (...lines: string[]) => t.creds(['git-credential', 'get'], { input: `${lines.join('\n')}\n\n` });
const docker = (operation: string, input: string) => t.creds(['docker-credential', operation], { input });

test('git gets a password for the exact origin only, and never a guess', async () => {
  await login('https://forge.test/team/app.git', 'first', 'one');
  const second = await login('forge.test', 'second', 'two\r\n');
  await login('broken.test', 'third', 'line\nquit=1');
  const forge = ['protocol=https', 'host=forge.test'];
  const [several, byUser, byPath, ...refused] = await Promise.all([
    git(...forge),
    git(...forge, 'username=second'),
    git(...forge, 'path=team/app'),
    git('protocol=http', 'host=forge.test', 'username=second'),
    git('protocol=https', 'host=forge.test:8443', 'username=second'),
    git('protocol=https', 'host=other.test', 'host=forge.test', 'username=second'),
    git('protocol=https', 'host=broken.test'),
  ]);
  expect(several).toMatchObject({ code: 5, stdout: '', stderr: expect.stringContaining(second.id) });
  expect(byUser.stdout).toBe('username=second\npassword=two\n');
  expect(byPath.stdout).toBe('username=first\npassword=one\n');
  expect(refused.map(({ code, stdout }) => `${code}${stdout}`)).toEqual(['0', '0', '2', '1']);
  await t.api('PATCH', `secrets/${second.id}`, { tags: ['git'] });
  expect((await git(...forge)).stdout).toBe(byUser.stdout);
});

test('a Docker login never overwrites the site’s own password, and a logout deletes nothing', async () => {
  const site = await login('https://registry.test', 'me', 'for the site');
  for (const Secret of ['old', 'new'])
    expect(
      (await docker('store', JSON.stringify({ ServerURL: 'registry.test', Username: 'me', Secret }))).code,
    ).toBe(0);
  await docker('erase', 'registry.test');
  const [found, missing, listed] = await Promise.all([
    docker('get', 'registry.test\n'),
    docker('get', 'other.test'),
    docker('list', ''),
  ]);
  expect(found.json()).toEqual({ ServerURL: 'registry.test', Username: 'me', Secret: 'new' });
  expect(missing).toMatchObject({ code: 1, stdout: 'credentials not found in native keychain\n' });
  expect(listed.json()).toEqual({ 'https://registry.test': 'me' });
  expect((await t.valuesOf(site.id)).password).toBe('for the site');
});

test('Docker Hub is one registry under both of its names', async () => {
  await login('docker.io', 'hub', 'for the hub');
  const replies = await Promise.all(
    ['https://index.docker.io/v1/', 'docker.io'].map((name) => docker('get', name)),
  );
  expect(replies.map((reply) => reply.json().Secret)).toEqual(['for the hub', 'for the hub']);
});

test('a Docker login is not saved where an agent or another site would get it', async () => {
  const open = await login('open.test', 'me', 'old', { tags: ['docker'], allow_mcp: true });
  const both = await login('both.test', 'me', 'old', { tags: ['docker'], source: 'https://elsewhere.test' });
  const store = (ServerURL: string, Secret: string) =>
    docker('store', JSON.stringify({ ServerURL, Username: 'me', Secret }));
  expect(
    await Promise.all([store('open.test', 'new'), store('both.test', 'new'), store('open.test', 'old')]),
  ).toMatchObject([
    { code: 1, stdout: expect.stringContaining('is open to agents') },
    { code: 1, stdout: expect.stringContaining('is also for https://elsewhere.test') },
    { code: 0 },
  ]);
  for (const { id } of [open, both]) expect((await t.valuesOf(id)).password).toBe('old');
});

test('setup says when another git helper would still be handed the password', async () => {
  t.file('.gitconfig', '[credential "https://forge.test"]\nusername = me\n[credential]\nhelper = store\n');
  const plan = (host: string) => t.creds(['setup', 'git', host, '--dry-run']);
  const [before, after] = await Promise.all([plan('forge.test'), plan('new.test')]);
  expect(before.stdout).toContain('is still handed the password');
  expect(after.stdout).toContain('no other helper');
});

test('setup changes nothing unasked, and keeps the rest of the file', async () => {
  mkdirSync(t.path('.docker'));
  const before =
    '\ufeff{"auths": {"registry.test": {"auth": "b2xk"}}, "credHelpers": {"other.test": "pass"}}';
  const path = t.file('.docker/config.json', before);
  expect(await t.creds(['setup', 'docker', 'registry.test'])).toMatchObject({
    code: 2,
    stdout: expect.stringContaining(path),
  });
  expect(readFileSync(path, 'utf8')).toBe(before);
  await t.creds(['setup', 'docker', 'registry.test', '--yes']);
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual({
    auths: { 'registry.test': { auth: 'b2xk' } },
    credHelpers: { 'other.test': 'pass', 'registry.test': 'creds' },
  });
  for (const [config, code, after] of [
    [{ credHelpers: 'pass' }, 2, { credHelpers: 'pass' }],
    [{ auths: null, credHelpers: null }, 0, { auths: null, credHelpers: { 'registry.test': 'creds' } }],
  ]) {
    t.file('.docker/config.json', JSON.stringify(config));
    expect((await t.creds(['setup', 'docker', 'registry.test', '--yes'])).code).toBe(code);
    expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(after);
  }
});

test('kubectl is answered in its own API version, and only for the secret’s cluster if it names one', async () => {
  await t.add('Cluster', { token: 'kube-token\n' }, { source: 'https://kube.test:6443' });
  const apiVersion = 'client.authentication.k8s.io/v1';
  const ask = (server: string) =>
    t.creds(['kube-credential', 'Cluster'], {
      env: { KUBERNETES_EXEC_INFO: JSON.stringify({ apiVersion, spec: { cluster: { server } } }) },
    });
  const [own, other] = await Promise.all([ask('https://kube.test:6443'), ask('https://other.test')]);
  expect(own.json()).toEqual({ apiVersion, kind: 'ExecCredential', status: { token: 'kube-token' } });
  expect(other).toMatchObject({ code: 4, stdout: '' });
});

test('a secret titled with the id of one that has gone does not stand in for it', async () => {
  const id = randomUUID();
  await t.add(id, { token: 'other', access_key_id: 'other', secret_access_key: 'other' });
  for (const result of await Promise.all([
    t.creds(['aws-credentials', id]),
    t.creds(['kube-credential', id]),
  ]))
    expect(result).toMatchObject({ code: 3, stdout: '' });
});

test('run records one reveal for each of many references', async () => {
  const secrets = await Promise.all(times(50, (index) => t.add(`many ${index}`, { key: `value ${index}` })));
  const env = Object.fromEntries(times(50, (index) => [`KEY_${index}`, `creds://many ${index}/key`]));
  const { stdout } = await t.creds(['run', '--no-mask', '--', 'printenv', ...Object.keys(env)], { env });
  expect(stdout).toBe(times(50, (index) => `value ${index}\n`).join(''));
  const { items } = await t.api('GET', 'audit-events?action=secret.revealed&limit=200');
  expect(
    items.flatMap(({ details, secret_id }) => (details.intent === 'run' ? secret_id : [])).sort(),
  ).toEqual(secrets.map(({ id }) => id).sort());
});
