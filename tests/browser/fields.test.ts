import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { ROOT } from '../support/processes.ts';

declare const lib: any;
let browser: Browser;
let page: Page;

beforeAll(async () => {
  const modules = ['find-fields', 'fill-fields', 'known-username', 'visibility'];
  const { outputFiles } = await build({
    stdin: {
      contents: modules.map((name) => `export * from './${name}.ts';`).join(''),
      resolveDir: join(ROOT, 'extension/src/fields'),
    },
    bundle: true,
    write: false,
    globalName: 'lib',
  });
  browser = await launchBrowser();
  page = await browser.newPage();
  await page.evaluate(`${outputFiles[0]!.text}; globalThis.lib = lib;`);
});
afterAll(() => browser?.close());

/** Shows a page, and runs the handlers `data-setup` of its elements. */
const show = (html: string) =>
  page.evaluate((html) => {
    document.body.setHTMLUnsafe(html);
    scrollTo(0, 0);
    for (const element of document.querySelectorAll<HTMLElement>('[data-setup]')) {
      new Function(element.dataset.setup!).call(element);
    }
  }, html);

/** The ids of what is found, as `username/password/new passwords/code`. */
async function found(html: string, purpose = 'sign-in') {
  await show(html);
  return page.evaluate((purpose) => {
    const { username, password, newPasswords, code } = lib.findFields(document, purpose);
    return [[username], [password], newPasswords, code]
      .map((inputs) => inputs.map((input: any) => input?.id).join())
      .join('/');
  }, purpose);
}

async function filled(html: string, values: object, purpose = 'sign-in') {
  await show(html);
  return page.evaluate(
    ([values, purpose]) => ({
      reported: lib.fillFields(lib.findFields(document, purpose), values),
      values: Array.from(document.querySelectorAll('input'), (input) => input.value),
    }),
    [values, purpose],
  );
}

const U = '<input id=u>';
const P = '<input id=p type=password>';
const FOCUSED = 'data-setup="this.focus()"';
const SIGN_IN = `${U}${P}<button>Sign in</button>`;
const SIGN_UP =
  '<input id=f placeholder="First name"><input id=e type=email><input id=n type=password><button>Create account</button>';
const NEWSLETTER = '<input id=news type=email><button>Subscribe</button>';
const form = (inside: string) => `<form>${inside}</form>`;
const boxes = (attributes: string) => [1, 2, 3, 4].map((n) => `<input id=c${n} ${attributes}>`).join('');

describe('finding', () => {
  test.each([
    ['no words at all', form(U + P), 'u/p//'],
    ['no form element', `<div><input placeholder=Search></div><div>${SIGN_IN}</div>${NEWSLETTER}`, 'u/p//'],
    ['a sign-up form first', form(SIGN_UP) + form(SIGN_IN), 'u/p//'],
    ['one form around the page', form(`${NEWSLETTER}<div>${SIGN_UP}</div><div>${SIGN_IN}</div>`), 'u/p//'],
    [
      'Russian',
      form('<input id=e><input id=n type=password><button>Регистрация</button>') +
        form(`${U}${P}<button>Войти</button>`),
      'u/p//',
    ],
    [
      'a Japanese company code',
      form(`<input id=u placeholder=ユーザー名><input placeholder=会社コード>${P}`),
      'u/p//',
    ],
    ['a Chinese picture code', form(`${U}<input placeholder=验证码>${P}`), 'u/p//'],
    ['a captcha and a honeypot', form(`${U}<input name=captcha><input name=honeypot>${P}`), 'u/p//'],
    ['a domain after the name', form(`${U}<input name=user_domain>${P}`), 'u/p//'],
    ['an optional note', form(`${U}<input placeholder="Note (optional)">${P}`), 'u/p//'],
    [
      'labels after their inputs',
      form(`<p>${U}<label>E-mail</label></p><p><input><label>Branch</label></p>${P}`),
      'u/p//',
    ],
    ['stand-ins', form(`<input name=fakeuser><input type=password tabindex=-1>${U}${P}`), 'u/p//'],
    [
      'hints against autofill',
      form(`<input id=u type=search name=user><input id=p type=password autocomplete=new-password>`),
      'u/p//',
    ],
    ['a masked user name', form(`<input id=u type=password placeholder="User ID">${P}`), 'u/p//'],
    ['a form for each field', form('<input id=u name=username>') + form(P), 'u/p//'],
    [
      'controls named like properties',
      form(`${U}${P}<input type=hidden name=children><input type=hidden name=parentNode>`),
      'u/p//',
    ],
    ['a shown password', form(`${U}<input id=p name=password placeholder=Password>`), 'u/p//'],
    ['a first step', form('<input id=u type=email><button>Next</button>'), 'u///'],
    ['a second step', form(`<input name=user readonly value=ada>${P}`), '/p//'],
    ['a second step above a newsletter', `${P}<button>Sign in</button>${NEWSLETTER}`, '/p//'],
    ['a company as the only name', form(`<input id=u placeholder="Company ID">${P}`), 'u/p//'],
    [
      'a stray word in the only name',
      form(`<input id=u placeholder="Phone, with country code">${P}`),
      'u/p//',
    ],
    ['a stray heading above the only name', form(`<h2>Job search</h2><input id=u name=login>${P}`), 'u/p//'],
    ['a birth date before the password', form(`<input placeholder="Date of birth">${P}`), '/p//'],
    [
      'a code before the password',
      form(`<input id=c placeholder="SMS code sent to your phone">${P}`),
      '/p//c',
    ],
    [
      'a company that is "identified" too',
      form(`<input id=u name=user><input placeholder="Firm identifier">${P}`),
      'u/p//',
    ],
    ['an address in two parts', form(`${U}@<input name=mail_domain>${P}`), 'u/p//'],
    [
      'a read-only choice',
      form(`<input placeholder="Document type" readonly value=x><input id=u placeholder=Document>${P}`),
      'u/p//',
    ],
    ['a recovery field below', form(`${U}${P}<input name=forgot_user>`), 'u/p//'],
    ['a masked customer number', form(`<input id=u type=password placeholder="Customer no.">${P}`), 'u/p//'],
    [
      'a name marked as a code',
      form(`<input id=u placeholder=Account autocomplete=one-time-code>${P}`),
      'u/p//',
    ],
    [
      'a password masked on focus',
      form(`${U}<input id=p placeholder=密码 onfocus="this.type='password'">`),
      'u/p//',
    ],
    [
      'a stand-in for a hidden password',
      form(`<input id=u name=user><input id=pwText placeholder=Password><input type=password hidden>`),
      'u///',
    ],
    [
      'a PIN beside the password',
      form(`${U}<input id=p type=password name=pwd><input type=password name=pin>`),
      'u/p//',
    ],
    [
      'a second secret first',
      form(
        `${U}<input type=password placeholder="Token passcode"><input id=p type=password placeholder=Password><button>Log on</button>`,
      ),
      'u/p//',
    ],
    [
      'a scrambled copy',
      form(
        `${U}<input id=p type=password placeholder=Password><input type=password name=pwdHash><button>Log on</button>`,
      ),
      'u/p//',
    ],
    [
      'a longer form first, in an unknown language',
      form('<input><input type=email><input type=password>') + form(U + P),
      'u/p//',
    ],
    [
      'Vietnamese',
      form('<input><input type=password>') + form(`${U}${P}<button>Đăng nhập</button>`),
      'u/p//',
    ],
    ['a masked code', form(`${U}${P}<input id=c type=password name=otp>`), 'u/p//c'],
    ['a code step', form('<input id=c aria-label="Verification code from your email">'), '///c'],
    ['a bare code', form('<label>Code <input id=c></label>'), '///c'],
    ['a row of boxes', form(boxes('maxlength=1')), '///c1,c2,c3,c4'],
    ['a row of narrow boxes', form(boxes('style="width:30px;height:30px"')), '///c1,c2,c3,c4'],
    ['a search', form('<input name=q placeholder="Search users">'), '///'],
    ['a newsletter', form(NEWSLETTER), '///'],
    ['a message', form('<input type=email><textarea></textarea><button>Send</button>'), '///'],
    ['a card', form('<input autocomplete=cc-number><input type=password name=cvv>'), '///'],
    ['a security question', form('<input type=password name=securityAnswer>'), '///'],
    ['a disabled form', form(`<fieldset disabled>${SIGN_IN}</fieldset>`), '///'],
    [
      'the focused of two',
      form(SIGN_IN) + form(`<input id=u2 ${FOCUSED}><input id=p2 type=password>`),
      'u2/p2//',
    ],
    ['the focus in a search', form(`<input type=search ${FOCUSED}>`) + form(SIGN_IN), 'u/p//'],
    [
      'shadow roots and slots',
      `<x-a><template shadowrootmode=open><slot></slot>${P}</template>${U}</x-a>`,
      'u/p//',
    ],
  ])('to sign in: %s', async (_, html, expected) => {
    expect(await found(html)).toBe(expected);
  });

  test.each([
    ['beside a sign-in form', form(SIGN_IN) + form(SIGN_UP), 'e//n/'],
    ['with a repetition', form(`${U}${P}<input id=r type=password>`), 'u//p,r/'],
    ['three passwords', form(`${P}<input id=n type=password><input id=r type=password>`), '/p/n,r/'],
    ['an old and a new one', form(`${P}<input id=n type=password placeholder="Nueva contraseña">`), '/p/n/'],
    ['only a sign-in form', form(SIGN_IN), 'u/p//'],
    ['a lone box that asks again', form(`${P}<button>Continue</button>`), '/p//'],
    ['a lone box for a new one', form('<input id=n type=password placeholder="Choose a password">'), '//n/'],
    ['a lone box after a reset', form(`<h1>Reset your password</h1>${P}`), '//p/'],
    [
      'a current password and its shown copy',
      form('<input id=p type=password autocomplete=current-password><input autocomplete=current-password>'),
      '/p//',
    ],
  ])('to sign up: %s', async (_, html, expected) => {
    expect(await found(html, 'sign-up')).toBe(expected);
  });

  test('to save: the form that is typed in', async () => {
    expect(await found(form(SIGN_IN) + form(SIGN_UP.replace('id=n', 'id=n value=x')), 'save')).toBe('e//n/');
  });

  test('to save: a password that an eye button shows, but not a stand-in for one', async () => {
    const holding = (value: string) => form(`${U}<input id=p placeholder=Password value="${value}">`);
    expect([await found(holding('hunter2'), 'save'), await found(holding('Password'), 'save')]).toEqual([
      'u/p//',
      '///',
    ]);
  });

  test('a closed shadow root, by the way that Firefox gives extensions', async () => {
    const setup = `this.openOrClosedShadowRoot = this.attachShadow({ mode: 'closed' }); this.openOrClosedShadowRoot.innerHTML = '${U}${P}'`;
    expect(await found(`<div data-setup="${setup}"></div>`)).toBe('u/p//');
  });

  test.each([
    ['<input value=" ada ">', 'ada'],
    ['<input name=user readonly value=ada>', 'ada'],
    [
      '<input type=hidden name=csrf value=x1><input type=hidden name=login[email] value=a@b.example>',
      'a@b.example',
    ],
    ['<input hidden autocomplete=username value=ada>', 'ada'],
    ['<input type=hidden name=user_token value=x1><input type=hidden name=login value=true>', undefined],
    ['<input type=email disabled value="a***@b.example">', undefined],
  ])('the user name to save from %s', async (html, expected) => {
    await show(form('<input type=hidden name=username value=other>') + form(html + P));
    expect(await page.evaluate(() => lib.knownUsername(lib.findFields(document, 'save')))).toBe(expected);
  });
});

describe('visibility', () => {
  const within = (style: string, inside = P) => `<div style="${style}">${inside}</div>`;
  const FAR = `<div style="height:3000px"></div>${P}`;

  test.each([
    ...[
      'display:none',
      'visibility:hidden',
      'opacity:0.01',
      'filter:opacity(0)',
      'transform:scale(0.01)',
      'position:absolute;left:-9999px',
      'position:absolute;left:9999px',
      'position:absolute;top:-500px',
      'position:fixed;top:200vh',
      'height:0;overflow:hidden',
      'height:0;overflow:auto',
      'position:absolute;clip:rect(0,0,0,0)',
      'clip-path:inset(50%)',
      'clip-path:circle(0)',
      'clip-path:polygon(0 0,0 0,0 0)',
      'content-visibility:hidden',
    ].map((style) => within(style)),
    within('opacity:0.2', within('opacity:0.2')),
    within('width:300px;overflow:hidden', within('margin-left:300px')),
    '<input id=p type=password style="width:1px;height:1px;padding:0;border:0">',
    `<div inert>${P}</div>`,
    `<dialog>${P}</dialog>`,
    `<details>${P}</details>`,
    `${P}<dialog data-setup="this.showModal()">Wait</dialog>`,
    `<x-a><template shadowrootmode=open>${within('opacity:0', '<slot></slot>')}</template>${P}</x-a>`,
  ])('hidden: %s', async (html) => {
    expect(await found(html)).toBe('///');
  });

  test.each([
    FAR,
    `${P}<div style="height:3000px" data-setup="scrollTo(0, 2000)"></div>`,
    within('height:100px;overflow:auto', FAR),
    within('position:fixed;inset:0;overflow:auto', FAR),
    within('height:0;overflow:hidden', within('position:fixed;top:0')),
    within('display:contents;overflow:hidden'),
    within('clip-path:inset(0 round 50%)'),
    within('height:0;overflow:hidden', `<dialog data-setup="this.showModal()">${P}</dialog>`),
  ])('visible: %s', async (html) => {
    expect(await found(html)).toBe('/p//');
  });
});

describe('filling', () => {
  const LOGIN = { username: 'ada', password: 'correct horse' };

  test('a framework that watches the value sees both, and nothing is submitted', async () => {
    await show(form(SIGN_IN));
    const heard = await page.evaluate((values) => {
      const heard: string[] = [];
      const native = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value')!;
      const form = document.forms[0]!;
      for (const input of form.querySelectorAll('input')) {
        Object.defineProperty(input, 'value', { get: native.get, set: () => heard.push('set unseen') });
      }
      for (const name of ['focusin', 'input', 'change', 'submit']) {
        form.addEventListener(name, ({ target }: any) => heard.push(`${name} ${target.id}=${target.value}`));
      }
      lib.fillFields(lib.findFields(document, 'sign-in'), values);
      return heard;
    }, LOGIN);
    expect(heard).toEqual([
      'focusin u=',
      'input u=ada',
      'change u=ada',
      'focusin p=',
      'input p=correct horse',
      'change p=correct horse',
    ]);
  });

  test.each([
    [
      'read-only until focused',
      `${U}<input type=password readonly onfocus="this.readOnly=false">`,
      ['username', 'password'],
      ['ada', 'correct horse'],
    ],
    ['a settled user name', `<input readonly value=grace>${P}`, ['password'], ['grace', 'correct horse']],
    ['too short a field', `${U}<input type=password maxlength=8>`, ['username'], ['ada', '']],
    ['a number field', `<input type=number value=7>${P}`, ['password'], ['7', 'correct horse']],
    [
      'a page that cuts the value',
      `${U}<input type=password oninput="this.value=this.value.slice(0,4)">`,
      ['username'],
      ['ada', ''],
    ],
    [
      'hidden on focus',
      `${U}<input type=password onfocus="this.style.opacity=0">`,
      ['username'],
      ['ada', ''],
    ],
    [
      'hidden by the first write',
      `<input oninput="this.nextSibling.hidden=true">${P}`,
      ['username'],
      ['ada', ''],
    ],
    [
      'emptied by a later write',
      `${U}<input type=password oninput="this.previousSibling.value=''">`,
      ['password'],
      ['', 'correct horse'],
    ],
  ])('%s', async (_, html, reported, values) => {
    expect(await filled(form(html), LOGIN)).toEqual({ reported, values });
  });

  test('a new password goes into both fields or neither', async () => {
    const values = { newPassword: 'long enough' };
    expect(await filled(P + P, values, 'sign-up')).toEqual({
      reported: ['newPassword'],
      values: ['long enough', 'long enough'],
    });
    expect(await filled(`${P}<input type=password maxlength=4>`, values, 'sign-up')).toEqual({
      reported: [],
      values: ['', ''],
    });
  });

  test('a code is spread over as many boxes as it has characters', async () => {
    expect(await filled(boxes('maxlength=1'), { code: '0427' })).toEqual({
      reported: ['code'],
      values: ['0', '4', '2', '7'],
    });
    expect(await filled(boxes('maxlength=1'), { code: '042719' })).toEqual({
      reported: [],
      values: ['', '', '', ''],
    });
  });
});

test('the scorer counts strictly, with the labels hidden and no script run', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'forms-'));
  const score = (name: string) =>
    promisify(execFile)(process.execPath, ['--import', 'tsx', 'extension/forms/main.ts', name], {
      cwd: ROOT,
      env: { ...process.env, INIT_CWD: folder },
    });
  const input = (type: string, label: string, more = '') =>
    `<input type=${type} data-manual-scoring="${label}" ${more}>`;
  const [name, password] = [input('text', 'emailAddress OR username'), input('password', 'password.current')];
  const files = {
    'wide_login.html': Buffer.from(`\ufeff${name}\r\n${password}`, 'utf16le'),
    'blind_login.html': `<style>[data-manual-scoring]{display:none}</style>${name}${input('password', 'password', 'onfocus="this.remove()"')}`,
    'misplaced_login.html': name + input('password', 'unknown'),
    'unlabelled_login.html': `<input>${password}`,
    'hidden_login.html': name + input('password', 'password', 'hidden'),
    'signup.html': name + input('password', 'password.new').repeat(2),
  };
  try {
    mkdirSync(join(folder, 'some'));
    for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, 'some', file), content);
    const { stdout } = await score('some');
    expect(JSON.parse(stdout.trim().split('\n').at(-1)!)).toEqual({
      forms: 5,
      right: 2,
      password_misplaced: 1,
    });
    expect(stdout.match(/^\w+(?=_login)/gm)).toEqual(['hidden', 'misplaced', 'unlabelled']);
    expect(stdout).toContain('other forms: 1 of 1 right');
    await expect(score('.')).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no .html files'),
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
});
