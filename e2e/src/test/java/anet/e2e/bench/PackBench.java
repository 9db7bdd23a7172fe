package anet.e2e.bench;

import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import java.util.List;
import org.junit.jupiter.api.Test;

class PackBench extends InSandbox {
    @Test
    void compression() throws Exception {
        sh.need("pigz", "zstd");
        sh.ok(
                "set +o pipefail; tar cf - --sort=name /usr/share /usr/lib 2>/dev/null | head -c 1G >in; test $(stat -c %s in) = 1073741824");
        for (List<String> pair : List.of(List.of("gzip", "pigz"), List.of("zstd", "zstd -q -T0"))) {
            Figures ours = new Figures();
            Figures theirs = new Figures();
            for (int run = 0; run < Integer.getInteger("runs", 3); run++) {
                ours.add(Figures.seconds(() -> sh.ok("anet-pack encode --raw -t " + pair.get(0) + " in >ours")));
                theirs.add(Figures.seconds(() -> sh.ok(pair.get(1) + " -c in >theirs")));
            }
            sh.ok(pair.get(1) + " -dc <ours | cmp - in");
            Figures.compare(pair.get(0) + " of 1 GiB from /usr, seconds", ours, pair.get(1), theirs);
            Figures.report(
                    pair.get(0) + " output, bytes of ours and theirs",
                    sh.ok("stat -c %s ours theirs | xargs").strip());
        }
    }

    @Test
    void memory() {
        sh.need("/usr/bin/time");
        String peak = "/usr/bin/time -f %M -o ";
        sh.ok(
                "head -c 96M /dev/urandom | base64 -w0 >part; anet-pack keygen -o key; five() { for i in {1..40}; do cat part; done; }; five | "
                        + peak + "encode anet-pack encode -t zstd,age -i key | " + peak
                        + "decode anet-pack decode -i key | cmp - <(five)");
        Figures.report(
                "5 GiB through zstd,age and back, peak resident MB",
                "encode " + Long.parseLong(sh.read("encode").strip()) * 1024 / 1_000_000 + ", decode "
                        + Long.parseLong(sh.read("decode").strip()) * 1024 / 1_000_000);
    }
}
