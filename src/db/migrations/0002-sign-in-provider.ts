export const signInProvider = String.raw`
alter table users
  add column disabled_by text check (disabled_by in ('provider', 'local')),
  add column provider_times json not null default '{}',
  add column webhook_at timestamptz(3);

create table sign_in_attempts (
  state_hash text primary key,
  browser_hash text not null,
  code_verifier text not null,
  nonce text not null,
  return_to text not null,
  expires_at timestamptz(3) not null
);

create table webhook_deliveries (
  fingerprint text primary key,
  forget_at timestamptz(3)
);

create table webhook_outcomes (
  accepted boolean primary key,
  at timestamptz(3) not null,
  event text,
  reason text
);
`;
