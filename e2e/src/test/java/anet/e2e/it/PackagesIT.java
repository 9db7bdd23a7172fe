package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.InSandbox;
import anet.e2e.support.Screen;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Order(1)
class PackagesIT extends InSandbox {
    @Test
    void theDemoRunsFromThePackagesAsAUserWhoCannotWriteToThem() {
        sh.need("dpkg-deb", "setpriv");
        sh.ok("""
                "$CHECKOUT/scripts/package" out >/dev/null
                mkdir tgz deb copy; tar xf out/*.tar.gz -C tgz --strip-components 1; dpkg-deb -x out/*.deb deb
                cp -R "$CHECKOUT"/{scripts,docs,LICENSE} copy
                chmod a+rx . ..
                """);
        // The two hold the same programs, so one run shows both. The archives are what the .deb makes when it is
        // installed.

        sh.ok(
                "diff -r tgz/bin deb/usr/bin; diff -r tgz/lib deb/usr/lib; diff <(cd tgz; find bin lib -printf '%p %m\\n' | sort) <(cd deb/usr; find bin lib -printf '%p %m\\n' | sort)");
        sh.ok("JAVA_HOME=" + System.getProperty("java.home")
                + " deb/usr/lib/anet/archive-classes; chmod -R a+rX,a-w tgz deb copy");
        assertThat(
                        sh.ok(
                                "[ \"$(id -u)\" != 0 ] || as='setpriv --reuid 65534 --regid 65534 --clear-groups'; ${as-} env -i PATH=\"$PATH\" ANET_JAVA_OPTS=\"$ANET_JAVA_OPTS\" ANET_PREFIX=\"$PWD/deb/usr\" copy/scripts/demo"))
                .contains("11358 copy", "\nhello, mesh\n", "2 links open");
        sh.ok("chmod -R u+w tgz deb copy; rm deb/usr/lib/anet/java");
        sh.need("systemd-analyze");
        sh.ok(
                "systemd-analyze security --offline=true --threshold=25 deb/lib/systemd/system/anetd.service >/dev/null; test -f deb/lib/systemd/system/anet-job@.service");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bash --norc | . $ANET_PREFIX/share/bash-completion/completions/anetctl
            zsh -f      | fpath=($ANET_PREFIX/share/zsh/site-functions $fpath); autoload compinit; compinit -u
            fish -N     | source $ANET_PREFIX/share/fish/vendor_completions.d/anetctl.fish
            """)
    void eachShellCompletesASubcommandAnOptionAndAKey(String shell, String load) {
        sh.need(shell.split(" ", 2)[0]);
        sh.home(".anet").ok("key new releases");
        new Screen(sh, shell)
                .type(load + "; echo load''ed\r")
                .shows("^loaded")
                .type("anetctl stati\t")
                .shows("anetctl static")
                .type("mir\t")
                .shows("static mirror")
                .type("--fol\t")
                .shows("anetctl static mirror --follow")
                .type("--publisher rel\t")
                .shows("--follow --publisher releases");
    }

    @Test
    void theManPagesRender() {
        sh.need("man", "groff");
        assertThat(
                        sh.ok(
                                "for page in anetd anetctl anet-pack; do MANWIDTH=100 man --warnings -l \"$ANET_PREFIX/share/man/man1/$page.1\"; done"))
                .contains("anetctl static mirror", "--join-file FILE", "anet-pack encode");
    }
}
