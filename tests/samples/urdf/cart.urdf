<?xml version="1.0"?>
<robot name="cart é">
  <material name="shell"><color rgba="0.92 0.92 0.94 1"/></material>
  <material name="dark"><color rgba="0.16 0.17 0.2 1"/></material>

  <link name="base">
    <inertial>
      <origin xyz="-0.07 0 0.07"/>
      <mass value="10"/>
      <inertia ixx="0.08" iyy="0.15" izz="0.21" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0.09"/><geometry><box size="0.42 0.33 0.1"/></geometry></collision>
    <!-- A caster behind, and a skid in front that clears the floor by 1 mm. -->
    <collision><origin xyz="-0.18 0 0.025"/><geometry><sphere radius="0.025"/></geometry></collision>
    <collision><origin xyz="0.18 0 0.026"/><geometry><sphere radius="0.025"/></geometry></collision>
  </link>

  <link name="left_wheel">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.6"/>
      <inertia ixx="0.00086" iyy="0.00086" izz="0.00086" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.06"/></geometry></collision>
  </link>
  <joint name="left_wheel" type="continuous">
    <parent link="base"/><child link="left_wheel"/>
    <origin xyz="0 0.15 0.06"/>
    <axis xyz="0 1 0"/>
    <limit effort="6" velocity="25"/>
  </joint>

  <link name="right_wheel">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.6"/>
      <inertia ixx="0.00086" iyy="0.00086" izz="0.00086" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.06"/></geometry></collision>
  </link>
  <joint name="right_wheel" type="continuous">
    <parent link="base"/><child link="right_wheel"/>
    <origin xyz="0 -0.15 0.06"/>
    <axis xyz="0 1 0"/>
    <limit effort="6" velocity="25"/>
  </joint>

  <link name="head">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.2"/>
      <inertia ixx="0.0005" iyy="0.0005" izz="0.0005" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="mast" type="fixed">
    <parent link="base"/><child link="head"/>
    <origin xyz="0 0 0.5"/>
  </joint>
</robot>
