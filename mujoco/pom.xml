<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>mmq</groupId>
    <artifactId>mmq-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>mmq-mujoco</artifactId>
  <description>The MuJoCo library behind a JavaCPP preset, with Gymnasium's two models</description>

  <properties>
    <!-- If true, a missing compiler or wheel fails the build, and so does a skipped MuJoCo test. -->
    <mmq.mujoco.required>false</mmq.mujoco.required>
    <mmq.mujoco.cache>${user.home}/.cache/mmq/mujoco</mmq.mujoco.cache>
  </properties>

  <dependencies>
    <dependency>
      <groupId>mmq</groupId>
      <artifactId>mmq-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>javacpp</artifactId>
      <version>1.5.14</version>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>natives</id>
      <activation>
        <os>
          <family>unix</family>
        </os>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <version>3.6.4</version>
            <executions>
              <execution>
                <id>natives</id>
                <phase>process-classes</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <executable>/bin/sh</executable>
                  <arguments>
                    <argument>src/build/natives.sh</argument>
                    <argument>${java.home}</argument>
                    <classpath/>
                    <argument>${project.build.outputDirectory}/mmq/internal/mujoco/bundle</argument>
                    <argument>${mmq.mujoco.cache}</argument>
                    <argument>${mmq.mujoco.required}</argument>
                  </arguments>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
