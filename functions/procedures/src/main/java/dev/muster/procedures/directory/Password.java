package dev.muster.procedures.directory;

import dev.muster.events.Digest;
import dev.muster.events.Uri;

/** What Digest needs to check a password for one public identity, from which the password cannot be read. */
public record Password(String sha256, String md5) {
    public static Password of(Uri identity, String realm, String password) {
        String username = Digest.usernameOf(identity);
        return new Password(
                Digest.Algorithm.SHA_256.hash(username, realm, password),
                Digest.Algorithm.MD5.hash(username, realm, password));
    }

    public boolean isProvenBy(Digest credentials, String method) {
        return credentials.proves(credentials.algorithm().orElseThrow() == Digest.Algorithm.MD5 ? md5 : sha256, method);
    }

    @Override
    public String toString() {
        return "a password";
    }
}
