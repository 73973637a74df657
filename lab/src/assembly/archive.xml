<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <fileSets>
    <fileSet>
      <directory>${project.build.directory}/mmq</directory>
      <outputDirectory/>
      <excludes>
        <exclude>lib/startup.jsa</exclude>
      </excludes>
    </fileSet>
  </fileSets>
</assembly>
