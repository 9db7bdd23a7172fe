package anet.record.manifest;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import java.util.List;

/**
 * How a node's records of a folder differ from one release; or one page of that.
 *
 * @param plain the records outside of any release that add to this one or override it, tombstones included
 * @param missing the paths of the release's files whose content the node lacks
 * @param stale whether some record is not yet as the release has it
 * @param newer the id of a later release of which a record has arrived, or 0
 * @param obstacle why the node cannot get what it lacks; empty if nothing is known to be in the way
 * @param cursor asks for the next page; empty after the last
 */
public record FolderSurvey(
        List<RecordInfo> plain, List<String> missing, boolean stale, long newer, String obstacle, byte[] cursor) {
    public static FolderSurvey read(ByteReader in) {
        return new FolderSurvey(
                in.list(Integer.MAX_VALUE, member -> RecordInfo.read(new ByteReader(member.bytes()))),
                in.list(Integer.MAX_VALUE, ByteReader::text),
                in.flag(),
                in.varint(),
                in.text(),
                in.bytes());
    }

    public ByteWriter write(ByteWriter out) {
        return out.list(
                        plain,
                        (member, info) ->
                                member.bytes(info.write(new ByteWriter()).toBytes()))
                .list(missing, ByteWriter::text)
                .flag(stale)
                .varint(newer)
                .text(obstacle)
                .bytes(cursor);
    }

    public FolderSurvey withObstacle(String reason) {
        return new FolderSurvey(plain, missing, stale, newer, reason, cursor);
    }
}
