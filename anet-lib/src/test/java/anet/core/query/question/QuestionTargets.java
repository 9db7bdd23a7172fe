package anet.core.query.question;

import anet.FuzzTarget;
import anet.crypto.SigningKey;
import anet.packet.Aep;
import anet.packet.PacketType;
import anet.packet.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

public final class QuestionTargets {
    private QuestionTargets() {}

    public static FuzzTarget packets() {
        Question question = Question.of(new Random(1), 7, Duration.ofSeconds(10), "deploy.web", new byte[3]);
        List<byte[]> seeds = new ArrayList<>(List.of(question.packet().bytes()));
        new Answer.Signer(SigningKey.generate(new Random(2)), question, 0, 1, answer -> seeds.add(answer.bytes()))
                .send(Answer.WHOLE, 0, new byte[3]);
        return new FuzzTarget("questions", seeds, bytes -> {
            Aep packet = Aep.parse(bytes);
            if (packet.type() == PacketType.ANSWER) {
                Answer.parse(packet).isAuthentic();
            } else {
                Topics.matches("*.>", Question.parse(packet).topic());
            }
        });
    }
}
