// `npm run forms -- DIR` scores the field finder on a folder of captured forms whose inputs are labelled in
// `data-manual-scoring`. Each is shown in Chromium with no labels, scripts or network. The extension's own
// `findFields` and `fillFields` type markers into it, and every input is then read back.
//
// A sign-in form (`login` in its file name) is right if all of this holds:
// - The user name is in an input labelled `username` or `emailAddress`, and the password in one labelled
//   `password` or `password.current`. A label `a OR b` is either. A value that no label asks for goes nowhere.
// - Where several inputs are labelled for a value, exactly one of them has it.
// - No other input has a marker, labelled or not.
// A labelled input that is hidden, disabled or read-only is no excuse: the form is wrong, and its line says why.
// So is one that has no labels or makes the code throw.
// `password_misplaced` counts the forms whose password is in an input with
// another label, `unknown` and `password.new` included.
//
// The other files are scored apart, as sign-up and change-of-password forms. There the new password must also
// be in every input labelled `password.new` that can be typed in, and a bare `password` takes either password.
import { resolve } from 'node:path';
import { launchBrowser } from '../../tests/support/browser.ts';
import { readCaptures, type Capture } from './captures.ts';
import { judge, type Trial } from './judge.ts';
import { openStage } from './stage.ts';

interface Score {
  forms: number;
  right: number;
  password_misplaced: number;
}

async function score(
  title: string,
  captures: Capture[],
  purpose: Trial['purpose'],
  attempt: Awaited<ReturnType<typeof openStage>>,
): Promise<Score> {
  const total = { forms: captures.length, right: 0, password_misplaced: 0 };
  let outOfReach = 0;
  for (const { name, html } of captures) {
    const verdict = await attempt({ html, purpose }).then(
      (outcomes) => judge(outcomes, purpose),
      (error: Error) => ({
        faults: [`failed with ${error.message.split('\n')[0]}`],
        passwordMisplaced: false,
        outOfReach: false,
      }),
    );
    if (verdict.faults.length) console.log(`${name}: ${verdict.faults.join('; ')}`);
    else total.right++;
    total.password_misplaced += Number(verdict.passwordMisplaced);
    outOfReach += Number(verdict.outOfReach);
  }
  console.log(
    `${title}: ${total.right} of ${total.forms} right, ${total.password_misplaced} with a password misplaced. ` +
      `Of the wrong ones, ${outOfReach} label an input that cannot be typed in.\n`,
  );
  return total;
}

async function main([folder, ...extra]: string[]): Promise<void> {
  if (!folder || extra.length) throw new Error('Name one folder of labelled forms: npm run forms -- DIR');
  const captures = readCaptures(resolve(process.env.INIT_CWD ?? '.', folder));
  const signIn = captures.filter(({ name }) => /login/i.test(name));
  const others = captures.filter((capture) => !signIn.includes(capture));
  const browser = await launchBrowser();
  try {
    const attempt = await openStage(browser);
    if (others.length) await score('Sign-up and other forms', others, 'sign-up', attempt);
    console.log(JSON.stringify(await score('Sign-in forms', signIn, 'sign-in', attempt)));
  } finally {
    await browser.close();
  }
}

await main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
