package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.e2e.support.InSandbox;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each format against the real tool, both ways. */
@Order(1)
class PackPeersIT extends InSandbox {
    @BeforeEach
    void makeInput() {
        sh.ok(
                "(cat \"$CHECKOUT/LICENSE\"; head -c 300000 /dev/urandom; head -c 3000 /dev/zero; seq 90000; head -c 600 /dev/zero | tr '\\0' '\\220') >in");
    }

    @ParameterizedTest
    @CsvSource({
        "gzip, gzip",
        "bzip2, bzip2",
        "xz, xz",
        "zstd, zstd -q",
        "lz4, lz4 -q",
        "lz4, lz4 -q -BD -B4",
        "base64, base64"
    })
    void filters(String format, String tool) {
        sh.need(tool.split(" ", 2)[0]);
        sh.ok("anet-pack encode --raw -t " + format + " in | " + tool + " -d | cmp - in; " + tool
                + " <in | anet-pack decode | cmp - in");
    }

    @Test
    void paddedAndMixedFiles() {
        sh.need("lz4");
        sh.ok(
                "(gzip <in; head -c 700 /dev/zero) | anet-pack decode | cmp - in; (lz4 -qc in; printf 'P*M\\x18\\1\\0\\0\\0x'; lz4 -qc -B4 -BD in) | anet-pack decode | cmp - <(cat in in)");
    }

    @Test
    void age() {
        sh.need("age", "age-keygen");
        sh.ok(
                "anet-pack keygen -o ours >ours.pub; age-keygen -o theirs 2>/dev/null; age-keygen -y ours | cmp - ours.pub; test $(stat -c %a ours) = 600");
        sh.ok(
                "anet-pack encode --raw -t age -R ours.pub -r $(age-keygen -y theirs) in -o both; age -d -i theirs both | cmp - in; age -d -i ours both | cmp - in");
        sh.ok("anet-pack encode --raw -t age:armor -i theirs in | age -d -i theirs | cmp - in");
        sh.ok(
                "age -R ours.pub in | anet-pack decode -i theirs -i ours | cmp - in; age -a -e -i theirs in | anet-pack decode -i theirs | cmp - in");
        sh.run("anet-pack keygen -o ours").fails(6, "exists");
    }

    @Test
    void ageWithAPassphrase() {
        sh.need("age", "script");
        sh.ok(
                "printf 'grüne Tür\\r\\n' >pass; anet-pack encode --raw -t age:work=10 --passphrase-file pass in -o ours");
        sh.ok("echo 'grüne Tür' | script -qec 'age -d -o back ours' /dev/null; cmp back in");
        sh.ok(
                "printf 'grüne Tür\\ngrüne Tür\\n' | script -qec 'age -p -o theirs in' /dev/null; anet-pack decode --passphrase-file pass theirs | cmp - in");
        sh.run("anet-pack decode --passphrase-file <(echo wrong) ours").fails(1, "passphrase does not open");
    }

    @Test
    void binhex() {
        sh.need("binhex", "hexbin");
        sh.ok(
                "anet-pack encode --raw -t binhex in -o ours.hqx; mkdir got; cd got; hexbin -d ../ours.hqx; cmp in.data ../in");
        sh.ok("binhex -d in | anet-pack decode | cmp - in");
        sh.ok(
                "cp in other; binhex -r in >two.hqx; binhex -d other >>two.hqx; anet-pack decode two.hqx -C forks; cmp forks/in.rsrc in; cmp forks/other in; test ! -s forks/in");
    }

    @Test
    void pythonsEmailPackage() {
        sh.need("python3");
        sh.ok("""
                long=$(printf 'Übersicht "%s"; 100%%+' {1..9}).csv
                mkdir files; cp in "files/$long"; : >files/empty; printf 'a = b \\n\\tGrüße\\n' >text
                anet-pack encode --raw -t 'mime:subject=Grüße aus Köln:to=a@example.org' files -o ours.eml
                anet-pack encode --raw -t quoted-printable in -o ours.qp
                python3 - "$long" <<'END'
                import email, email.message, email.policy, quopri, sys
                data = open('in', 'rb').read()
                ours = email.message_from_binary_file(open('ours.eml', 'rb'), policy=email.policy.default)
                assert (ours['subject'], ours['to'], ours.defects) == ('Grüße aus Köln', 'a@example.org', [])
                assert {part.get_filename(): part.get_content() for part in ours.iter_attachments()} == {sys.argv[1]: data, 'empty': b''}
                assert quopri.decodestring(open('ours.qp', 'rb').read()) == data
                theirs = email.message.EmailMessage()
                theirs.set_content('The letter.')
                theirs.add_attachment(data, maintype='application', subtype='octet-stream', filename=sys.argv[1])
                theirs.add_attachment(open('text', encoding='utf-8').read(), cte='quoted-printable', filename='text')
                open('theirs.eml', 'wb').write(theirs.as_bytes(policy=email.policy.SMTP))
                open('theirs.qp', 'wb').write(quopri.encodestring(open('text', 'rb').read() * 50))
                END
                anet-pack decode theirs.eml -C got; cmp "got/$long" in; cmp got/text text
                anet-pack decode ours.eml -C again; diff -r files again
                anet-pack decode -t quoted-printable theirs.qp | cmp - <(for i in {1..50}; do cat text; done)
                """);
    }

    @Test
    void gnuTar() {
        assumeTrue(sh.run("tar --version").out().contains("GNU"), "GNU tar is not installed");
        sh.ok("""
                long=$(printf 'é%.0s' {1..60})/$(printf 'x%.0s' {1..120})
                mkdir -p tree/empty tree/locked "tree/${long%/*}"; cp in "tree/$long"; echo run >tree/locked/run; : >'tree/a b\\'
                ln "tree/$long" tree/hard; ln -s "$long" tree/soft; ln -s /nowhere/ tree/dangling; ln -s ../empty/ tree/locked/up
                if [ "$(id -u)" = 0 ]; then chgrp 3000000 tree/hard; fi
                chmod 751 tree/locked/run; chmod 555 tree/locked; find tree -exec touch -h -d '2001-02-03 04:05:06' {} +
                """);
        String listing = " && find . -mindepth 1 -printf '%p %y %m %n %Ts %G %l\\n' | sort";
        String expected = sh.ok("cd tree" + listing);
        assertThat(sh.ok(
                        "mkdir theirs; anet-pack encode --raw -t tar tree | tar xpf - -C theirs; cd theirs; cmp hard ../in"
                                + listing))
                .isEqualTo(expected);
        for (String format : List.of("gnu", "pax")) {
            assertThat(sh.ok("tar czf - --format=" + format + " -C tree . | anet-pack decode -C " + format + "; cd "
                            + format + "; cmp hard ../in" + listing))
                    .isEqualTo(expected);
        }
        assertThat(
                        sh.ok(
                                "tar cf - --format=pax --group=:3000000 in | anet-pack decode | cmp - in; truncate -s 1M holes; echo end >>holes; tar cSf - holes | anet-pack decode | cmp - holes"))
                .isEmpty();
        sh.ok(
                "anet-pack encode -t tar,gzip,zstd tree -o first; anet-pack encode -t tar,gzip,zstd:threads=1 pax -o pax/inside; cmp first pax/inside; chmod -R u+w .");
    }
}
