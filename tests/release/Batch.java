import java.nio.file.Files;
import java.nio.file.Path;
import org.obolibrary.robot.CommandLineInterface;

/** Runs ROBOT in one JVM on each line of a file, whose words are separated by tabs. */
public class Batch {
  public static void main(String[] arguments) throws Exception {
    for (String line : Files.readAllLines(Path.of(arguments[0]))) CommandLineInterface.execute(line.split("\t"));
    System.exit(0);
  }
}
