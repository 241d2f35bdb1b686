export const LOOPBACK_NAME = /^(localhost|127\.0\.0\.1|\[::1\])$/;
