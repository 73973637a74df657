package mmq.internal.lab;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.simpleName;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/mmq/v1/"))
          .importPackages("mmq");

  private static final String[] SERVER_SIDE = {
    "mmq.task..",
    "mmq.internal.tasks..",
    "mmq.internal.match..",
    "mmq.internal.hosted..",
    "mmq.internal.server..",
    "mmq.internal.serve.."
  };
  private static final String[] AGENT_SIDE = {
    "mmq.agent..",
    "mmq.net..",
    "mmq.learn..",
    "mmq.internal.seat..",
    "mmq.internal.net..",
    "mmq.internal.learners..",
    "mmq.internal.client..",
    "mmq.internal.checkpoint..",
    "ai.djl.."
  };

  private static void forbid(String[] from, String[] to) {
    noClasses()
        .that()
        .resideInAnyPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(to)
        .check(PRODUCT);
  }

  @Test
  void theServerHoldsNoLearningCode() {
    forbid(SERVER_SIDE, AGENT_SIDE);
  }

  @Test
  void anAgentHoldsNoTaskCode() {
    forbid(AGENT_SIDE, SERVER_SIDE);
  }

  @Test
  void theBuiltInLearnersUseOnlyWhatAUserCan() {
    noClasses()
        .that()
        .resideInAPackage("mmq.internal.learners..")
        .and()
        .doNotHaveSimpleName("LearnerCatalog")
        .should()
        .dependOnClassesThat(
            resideInAPackage("mmq.internal..")
                .and(resideOutsideOfPackage("mmq.internal.learners..")))
        .check(PRODUCT);
  }

  /**
   * So a learner on the differentiable core can be copied into a user's jar, as the one file it is,
   * or as tandem's package.
   */
  @Test
  void aLearnerOnTheCoreSharesNoPrivatePartWithAnother() {
    Set<String> core = Set.of("mmq.net.Tensor", "mmq.learn.ActorCritic");
    Set<String> files =
        PRODUCT.that(resideInAPackage("mmq.internal.learners..")).stream()
            .filter(each -> dependencies(each).anyMatch(core::contains))
            .map(each -> file(each.getName()))
            .collect(toSet());
    assertThat(files)
        .map(name -> name.replaceAll(".*\\.", ""))
        .contains("ModernPpo", "tandem", "Idqn", "Bql");
    for (JavaClass each : PRODUCT) {
      if (files.contains(file(each.getName()))) {
        assertThat(
                dependencies(each)
                    .filter(name -> name.startsWith("mmq.internal."))
                    .map(ArchitectureTest::file))
            .as(each.getName())
            .isSubsetOf(file(each.getName()));
      }
    }
  }

  private static Stream<String> dependencies(JavaClass origin) {
    return origin.getDirectDependenciesFromSelf().stream()
        .map(each -> each.getTargetClass().getBaseComponentType().getName());
  }

  private static String file(String className) {
    return className.replaceAll("\\$.*|(?<=\\.tandem)\\..*", "");
  }

  @Test
  void generatedTypesStayAtTheEdge() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "mmq.internal.server..",
            "mmq.internal.client..",
            "mmq.internal.serve..",
            "mmq.internal.seat..",
            "mmq.internal.lab..")
        .and()
        .doNotHaveSimpleName("EventLog") // It writes TensorBoard's messages, not ours.
        .and()
        .doNotHaveSimpleName("PackedFloats") // Both edges share it, and nothing else may use it.
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("mmq.v1..", "io.grpc..", "com.google.protobuf..")
                .or(simpleName("PackedFloats")))
        .check(PRODUCT);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("mmq.(**)").should().beFreeOfCycles().check(PRODUCT);
  }
}
