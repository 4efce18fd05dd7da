<robot name="mast">
  <link name="base">
    <inertial>
      <origin xyz="0 0 0.1"/><mass value="20"/>
      <inertia ixx="0.4" iyy="0.4" izz="0.4" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0.1"/><geometry><box size="0.6 0.6 0.2"/></geometry></collision>
  </link>
  <link name="neck">
    <inertial>
      <origin xyz="0 0 0"/><mass value="0.5"/>
      <inertia ixx="0.01" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><box size="0.05 0.05 0.05"/></geometry></collision>
  </link>
  <link name="head">
    <inertial>
      <origin xyz="0 0 0"/><mass value="1"/>
      <inertia ixx="0.02" iyy="0.02" izz="0.02" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><box size="0.1 0.1 0.1"/></geometry></collision>
  </link>
  <joint name="pan" type="revolute">
    <parent link="base"/><child link="neck"/><origin xyz="0 0 1"/><axis xyz="0 0 1"/>
    <limit lower="-1.5" upper="1.5" velocity="5" effort="10"/>
  </joint>
  <joint name="tilt" type="revolute">
    <parent link="neck"/><child link="head"/><axis xyz="0 1 0"/>
    <limit lower="-0.8" upper="0.8" velocity="5" effort="10"/>
  </joint>
</robot>
