package anet.config;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import anet.base.file.SafePaths;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Gives the files that root makes in another user's home to that user, who could otherwise no longer use the home. */
public final class HomeOwner implements Closeable {
    /** The file system's clock may be this far behind the process's. */
    private static final long CLOCK_SLACK_MILLIS = 2000;

    private final Home home;
    private final long startMillis = System.currentTimeMillis();
    private final Map<String, Object> owner;

    /** Call it before writing, and close it afterwards. */
    public HomeOwner(Home home) throws IOException {
        this.home = home;
        Path model = Files.exists(home.config()) ? home.config() : home.folder();
        this.owner = "root".equals(System.getProperty("user.name")) && Files.exists(model)
                ? Files.readAttributes(model, "unix:uid,gid")
                : Map.of();
    }

    @Override
    public void close() throws IOException {
        if (!owner.getOrDefault("uid", 0).equals(0)) {
            for (Path child : SafePaths.children(home.folder())) {
                if (handOver(child) && !child.equals(home.data())) {
                    for (Path file : SafePaths.children(child)) {
                        handOver(file);
                    }
                }
            }
        }
    }

    /** Returns whether it is a folder. Links are not followed, and what root had there before stays root's. */
    private boolean handOver(Path path) throws IOException {
        try {
            Map<String, Object> found =
                    Files.readAttributes(path, "unix:uid,nlink,isDirectory,lastModifiedTime", NOFOLLOW_LINKS);
            boolean isFolder = Boolean.TRUE.equals(found.get("isDirectory"));
            if (Objects.equals(found.get("uid"), 0)
                    && (isFolder || Objects.equals(found.get("nlink"), 1))
                    && ((FileTime) requireNonNull(found.get("lastModifiedTime"))).toMillis()
                            >= startMillis - CLOCK_SLACK_MILLIS) {
                for (String id : List.of("uid", "gid")) {
                    Files.setAttribute(path, "unix:" + id, requireNonNull(owner.get(id)), NOFOLLOW_LINKS);
                }
            }
            return isFolder;
        } catch (NoSuchFileException gone) {
            return false;
        }
    }
}
