// What pages call their fields and buttons. Each list is matched against text that went through `plainWords`,
// so it is written in lower case and without accents (which also turns й into и, ё into е and ї into і).

const MAX_TEXT = 300;

/** `userName_2` gives `user name 2`, and `Contraseña` gives `contrasena`. */
export function plainWords(text: string): string {
  return text
    .slice(0, MAX_TEXT)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2')
    .replace(/([a-z])(\d)/gi, '$1 $2')
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .toLowerCase()
    .replaceAll('ı', 'i')
    .replaceAll('đ', 'd')
    .replace(/[^\p{L}\p{M}\p{N}@]+/gu, ' ')
    .trim();
}

const WORDS = {
  user: [
    /user|\busr|\buname|\buid\b|nick|pseudo|screen ?name|identif|\bhandle\b|alias|(log ?(in|on)|sign ?in|account|member) ?(name|id)/,
    /usuari|utilisateur|utente|utilizador|utilizator|nutzer|kennung|anmeldename|gebruiker|uzytkownik|uzivatel|kullanici/,
    /anvandar|bruger|bruker|kayttaj|felhasznal|korisni|pengguna|ten dang nhap|tai khoan|χρηστη|логин|логін|пользовател|користувач|потребител/,
    /ユーザ|ログイン ?(id|名)|アカウント|会員|用户|用戶|登[录錄入陆]名|[学學工][号號]|학번|使用者|[账帐帳賬][号户號戶]|아이디|사용자|مستخدم|کاربری|משתמש|ผู้ใช้|उपयोगकर्ता/,
  ],
  email: [
    /mail|\S ?@|@\S|correo|courriel|\be ?post|sahkoposti|почт|пошт|メール|邮箱|邮件|郵件|信箱|電郵|이메일|بريد|ایمیل|דוא|מייל|อีเมล|ईमेल/,
  ],
  /** Other things that people sign in with. */
  identifier: [
    /log ?(in|on)|account|\bacct|member|customer|client|\bid\b|\bcard\b|kunden|konto|compte|cuenta|conta\b|\b(cpf|cnpj|dni|nif|nie|rut)\b|document|fiscale|matric/,
    /student|employee|emplead|subscriber|contra[ct]t?|klient|abonne|договор|абонент|契約|お客様|身[份分][证證]|کد ملی/,
    /phone|mobil|\btel\b|telef|celular|movil|телефон|電話|电话|手机|手機|携帯|전화|휴대폰|هاتف|جوال/,
  ],
  password: [
    /pass ?(w|phrase|code)|\bpass\b|pwd|\bpsw|\bpw\b|kennwort|contrasen|\bclave\b|senha|palavra passe|mot de passe|\bmdp\b|wachtwoord/,
    /hasło|haslo|heslo|sifre|parol|losenord|adgangskode|salasana|jelszo|lozinka|kata sandi|mat khau|парол/,
    /パスワード|暗証|密码|密碼|비밀번호|كلمة (ال)?(مرور|سر)|رمز عبور|סיסמ|รหัสผ่าน|पासवर्ड/,
  ],
  /** Beside the password, but not it: a second factor, or a copy that the page's script writes. */
  secondary: [/\b2(nd)?\b|second|passcode|token|\brsa\b|crypt|hash|\bmd 5\b/],
  current: [
    /current|\bcurr?\b|\bold|existing|previous|actual|actuel|ancien|atual|attual|vecchi|aktuell|\balte|bisherig|huidig|\boud|obecn|aktualn|\bstare|mevcut|eski/,
    /текущ|стары|поточн|стари|現在|当前|原密|旧|舊|目前|현재|기존|الحالي|القديم/,
  ],
  fresh: [
    /\bnew(?!s)|create|choose|nuev[ao]|nouveau|\bnov[ao]\b|nuov[ao]|\bneue|nieuw|\bnowe|\byeni|\bnytt|новы|нови|придума|新|새 |جديد/,
  ],
  repeat: [
    /confirm|\bconf\b|repeat|again|\bre ?(type|enter|pass|pwd)|verif|repet|repit|ripet|conferm|wiederhol|bestatig|herhaal|bevestig|powtorz|potwierdz|tekrar/,
    /повтор|подтвер|підтвер|еще раз|確認|确认|再入力|再次|확인|تأكيد/,
  ],
  /** Says "one-time code" beyond doubt. */
  oneTime: [
    /\b[th]?otp(\b|code)|one ?time|\b2 ?fa\b|\b[mt]fa\b|(two|2|second|multi) ?(factor|step)|authenticator|(verif\w*|auth\w*|sms|confirm\w*|digit) ?code/,
    /cod\w+ (de |di )?(verifica|confirma|autentica)|einmal|bestatigungscode|dogrulama kodu|kod (weryfik|sms)|jednorazow|eenmalig/,
    /одноразов|код (подтвер|підтвер|из|з )|ワンタイム|認証コード|確認コード|动态|動態|短信验证|인증 ?(번호|코드)|رمز التحقق/,
  ],
  code: [/\b(code|codigo|codice|kod\w?|token)\b|код|コード|验证码|驗證碼|코드|رمز|کد/],
  /** A code, but not a one-time one. */
  otherCode: [
    /\bzip|postal|post ?code|promo|coupon|voucher|discount|gift|referr|invit|country|area code|\bdial|recovery|backup|промо/,
  ],
  /** Often masked, but no password. */
  otherSecret: [
    /\bcv[vcn]|\bcsc\b|card (code|security|verif)|answer|question|maiden|\bssn\b|social security|antwort|respuesta|reponse|resposta|risposta|ответ|відповідь|答え|答案/,
  ],
  captcha: [
    /captcha|\bturing|(image|picture|img) ?(code|text)|characters (you see|shown)|капч|картинк|画像|图形|图片|圖形|보안 ?문자|자동 ?입력/,
  ],
  honeypot: [
    /honey ?pot|\btrap\b|\bbot (field|check)|anti ?(bot|spam)|leave (this|it|blank|empty)|(not|t) fill (this|in|out)/,
  ],
  /** Put there to catch a browser's own autofill, or to show a hint in place of the real input. */
  standIn: [/fake|dummy|decoy|hidden|placeholder|(prevent|disable|no|stop) ?auto ?(fill|complete)/],
  /** Beside the user name, but not it. */
  aside: [/optional|description|display ?name|nick|facultat|opcional|opzional|необязат|任意/],
  remember: [
    /remember|keep me|stay (signed|logged)|angemeldet bleiben|souvenir|recordar|recuerd|lembr|ricorda|onthoud|zapamietaj|hatirla|запомн|запам ят|记住|記住|自动登录|保持|자동 ?로그인|تذكر/,
  ],
  search: [
    /\bsearch|(?<!re)search\b|^q$|(?<!j)query|keyword|\bsuche|such ?begriff|recherch|busca|busqueda|pesquis|\bcerca|ricerca|zoek|szukaj|\barama?\b|поиск|наити|пошук|検索|搜索|搜尋|검색|بحث/,
  ],
  newsletter: [
    /news ?letter|subscribe\b|mailing ?list|mailchimp|boletin|suscrib|abonnier|abonnez|infolettre|nieuwsbrief|biuletyn|bulten|рассылк|подписат|розсилк|підписат|メルマガ|購読|订阅|訂閱|구독|النشرة/,
  ],
  organisation: [
    /company|organi[sz]ation|\borg\b|tenant|domain|workspace|realm|\bcorp(oration)?\b|\bfirm|mandant|empresa|entreprise|societe|azienda|bedrijf|sirket|компани|организац|домен|会社|企業|企业|公司|회사|الشركة/,
  ],
  /** Asked at sign-up, and hardly ever at sign-in. */
  personal: [
    /(first|last|given|family|full|middle|real) ?name|\b[fl]name|surname|birth|\bdob\b|\bzip|postal|post ?code|\bcity|street|vorname|nachname|prenom|apellido|sobrenome|cognome|nazwisko|soyad|фамили|прізвищ|氏名|姓|이름/,
  ],
  signIn: [
    /log ?(in|on)|sign ?(in|on)|\bauth(?!or\b)|session|anmeld|einlogg|connexion|connecter|identifiez|iniciar ses|inicia ses|ingres|entrar|acce(der|di|sso|ssar|so)|inlog|aanmeld|loguj|logowan|giris|prihlas|logg(a)? in|kirjaudu|masuk|dang nhap/,
    /belep|bejelentkez|autentific|prijav|prisijung|logg? (ind|inn|pa)|συνδεση|εισοδος|влез/,
    /воити|вход|увіити|вхід|авториз|ログイン|サインイン|登录|登錄|登入|登陆|로그인|دخول|ورود|התחבר|כניסה|เข้าสู่ระบบ/,
  ],
  signUp: [
    /sign ?up|regist(er|r)|\breg\b|\bjoin|create|enrol|get started|new (account|user|customer)|inscri|creer|crear|criar|cadastr|\bcrea\b|iscri|erstellen|aanmaken|rejestr|załoz|kayit|kaydol|uye ol|daftar/,
    /regisztr|rekister|dang ky|εγγραφη|ثبت نام|สมัคร/,
    /регистр|реєстр|создать|створити|登録|作成|注册|註冊|가입|إنشاء|הרשמ/,
  ],
  recovery: [
    /forg[eo]t|reset|recover|\blost\b|vergessen|oubli|olvid|recuper|esquec|dimentic|vergeten|забыл|восстанов|забули|віднов|忘|再設定|找回|찾기|نسيت/,
  ],
} satisfies Record<string, RegExp[]>;

export type Topic = keyof typeof WORDS;

export const mentions = (text: string, topic: Topic): boolean =>
  WORDS[topic].some((words) => words.test(text));
