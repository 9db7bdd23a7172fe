package anet.folder;

import anet.base.AnetException;
import java.util.List;

/**
 * What a publish or a mirror did, or in a dry run would do.
 *
 * @param release the id of the release that the folder now is; 0 if it has none
 * @param problems what went wrong with single files, which did not stop the run
 */
public record FolderResult(long release, List<Change> changes, List<AnetException> problems) {}
