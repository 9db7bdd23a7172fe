package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.InSandbox;
import anet.e2e.support.Screen;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Order(1)
class PackagesIT extends InSandbox {
    @Test
    void theDemoRunsFromThePackageWithoutJavaAsAUserWhoCannotWriteToIt() {
        sh.need("dpkg-deb", "setpriv");
        sh.ok("""
                ANET_COMPRESSION=0 "$CHECKOUT/scripts/package" out >/dev/null
                mkdir tgz deb any copy tools; tar xf out/*-linux-*.tar.gz -C tgz --strip-components 1
                dpkg-deb -x out/anet-standalone_*.deb deb; dpkg-deb -x out/anet_*_all.deb any
                cp -R "$CHECKOUT"/{scripts,docs,LICENSE} copy
                for tool in sh cat chmod cmp cp diff dirname grep head ls mkdir mktemp rm sleep wc; do ln -s "$(type -P $tool)" tools; done
                chmod a+rx . ..
                """);
        // The tar.gz and the .deb hold the same programs, so one run shows both. The archives are what the .deb makes
        // when it is installed.
        sh.ok(
                "diff -r tgz/bin deb/usr/bin; diff -r tgz/lib deb/usr/lib; diff <(cd tgz; find bin lib -printf '%p %m\\n' | sort) <(cd deb/usr; find bin lib -printf '%p %m\\n' | sort)");
        sh.ok("deb/usr/lib/anet/archive-classes; chmod -R a+rX,a-w deb copy");
        assertThat(
                        sh.ok(
                                "[ \"$(id -u)\" != 0 ] || as='setpriv --reuid 65534 --regid 65534 --clear-groups'; ${as-} env -i PATH=\"$PWD/tools\" ANET_JAVA_OPTS=\"$ANET_JAVA_OPTS\" ANET_PREFIX=\"$PWD/deb/usr\" copy/scripts/demo"))
                .contains("11358 copy", "\nhello, mesh\n", "2 links open");
        sh.ok("chmod -R u+w deb copy");
        assertThat(
                        sh.ok(
                                "any/usr/bin/anetd --version; cat any/usr/lib/anet/THIRD-PARTY; head any/usr/lib/anet/bom.json"))
                .startsWith("anetd ")
                .contains("info.picocli:picocli", "Apache License", "CycloneDX");
        assertThat(sh.ok(
                                "cd deb/usr/lib/anet; for jar in *.jar; do unzip -Z1 $jar; done | grep -E '[.](so|dll|dylib|jnilib)$'")
                        .lines())
                .as("only this platform's native libraries")
                .hasSizeBetween(5, 8);
        sh.need("systemd-analyze");
        sh.ok(
                "systemd-analyze security --offline=true --threshold=25 deb/lib/systemd/system/anetd.service >/dev/null; test -f deb/lib/systemd/system/anet-job@.service");
    }

    @Test
    @Tag("long")
    void lintianFindsNoError() {
        sh.need("dpkg-deb", "lintian");
        sh.run("\"$CHECKOUT/scripts/package\" out >/dev/null; lintian --fail-on error out/*.deb >&2")
                .succeeds();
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
