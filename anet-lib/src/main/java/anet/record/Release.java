package anet.record;

import java.time.Instant;

/**
 * One release of a published folder, as its history shows it.
 *
 * @param id a number that is higher for each later release
 * @param files the number of files and links
 * @param bytes the size of the files as they are stored
 */
public record Release(long id, Instant time, long files, long bytes, String message) {}
