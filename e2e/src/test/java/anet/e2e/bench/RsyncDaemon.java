package anet.e2e.bench;

import anet.e2e.support.Sandbox;

/** An rsync daemon on loopback, whose module "files" is the folder "mirror". */
final class RsyncDaemon {
    private RsyncDaemon() {}

    /** Returns its port. */
    static int start(Sandbox sh) {
        int port = sh.freePort();
        sh.ok(
                "mkdir mirror; printf 'use chroot = no\\n[files]\\npath = %s\\nread only = no\\n' \"$PWD/mirror\" >rsyncd.conf; [ $UID != 0 ] || printf 'uid = 0\\ngid = 0\\n' >>rsyncd.conf");
        sh.start("exec rsync --daemon --no-detach --config rsyncd.conf --address 127.0.0.1 --port " + port
                + " </dev/null");
        return port;
    }
}
