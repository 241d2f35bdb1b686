import { foldForSearch } from '../../contract/text.ts';

/** The headers that mark each role, as `headerKey` spells them. Where a file has several, the first here wins. */
const HEADERS = {
  title:
    'title name account accountname itemname entry entryname service servicename sitename label app application ' +
    'titel titre nom titulo nombre nome titolo название назва имя',
  username:
    'username loginusername loginname user userid login loginid benutzername benutzer identifiant utilisateur ' +
    'nomdutilisateur usuario nomeutente логин логін имяпользователя пользователь користувач імякористувача',
  email: 'email emailaddress mail loginemail почта пошта',
  password:
    'password loginpassword pass passwd pwd pw passphrase secret passwort kennwort motdepasse contrasena senha ' +
    'wachtwoord haslo пароль',
  url:
    'url loginuri website uri loginurl websiteurl websiteaddress webaddress urls websites site link hostname ' +
    'origin webseite siteweb sitioweb сайт ссылка посилання',
  totp: 'totp logintotp otpauth otp otpurl otpuri otpsecret totpsecret totpuri onetimepassword 2fa 2fasecret',
  notes:
    'notes note notesplain extra comments comment memo description remarks notizen kommentar notas commentaire ' +
    'заметки примечание комментарий нотатки',
  folder:
    'folder grouping group collections collection vault category ordner gruppe dossier carpeta папка группа',
  tags: 'tags tag labels',
  favorite: 'favorite favourite fav',
  archived: 'archived archiveddate',
  trashed: 'deleteddate trashed',
  created: 'created createdat createddate createtime timecreated creationtime creationdate',
  updated:
    'lastmodified modified modifieddate updated updatedat modifytime timepasswordchanged lastmodification',
};
export type Role = keyof typeof HEADERS;

export const headerKey = (header: string): string => foldForSearch(header).replace(/[^\p{L}\p{N}]/gu, '');

const ROLE_KEYS = Object.entries(HEADERS).map(
  ([role, keys]) => [role as Role, keys.split(' ').map(headerKey)] as const,
);

/** The index of the column that plays each role. */
export function findRoles(keys: readonly string[]): Map<Role, number> {
  const roles = new Map<Role, number>();
  for (const [role, candidates] of ROLE_KEYS) {
    const key = candidates.find((candidate) => keys.includes(candidate));
    if (key !== undefined) roles.set(role, keys.indexOf(key));
  }
  return roles;
}

const OTHER_SECRET = /^(value|key|apikey|token|accesstoken|apitoken|secretkey|pin|cardnumber|number|code)$/;

/** A header names something to keep secret, and something that says whose it is. */
export function isHeader(keys: readonly string[]): boolean {
  const roles = findRoles(keys);
  const has = (...wanted: Role[]): boolean => wanted.some((role) => roles.has(role));
  if (has('password', 'totp')) return has('title', 'username', 'email', 'url');
  return has('title') && (has('notes', 'username') || keys.some((key) => OTHER_SECRET.test(key)));
}
