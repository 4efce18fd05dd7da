<?xml version="1.0"?>
<!-- A differential rover, 0.42 x 0.33 m with its wheels, that carries the device on a fixed mast 0.5 m up.
     The base frame is on the floor between the wheels. -->
<robot name="rover">
  <material name="shell"><color rgba="0.92 0.92 0.94 1"/></material>
  <material name="trim"><color rgba="0.55 0.58 0.63 1"/></material>
  <material name="dark"><color rgba="0.16 0.17 0.2 1"/></material>

  <link name="base">
    <inertial>
      <origin xyz="-0.07 0 0.07"/>
      <mass value="10"/>
      <inertia ixx="0.08" iyy="0.15" izz="0.21" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.09"/><geometry><box size="0.42 0.26 0.1"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0.202 0 0.1"/><geometry><box size="0.02 0.16 0.04"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.32"/><geometry><cylinder radius="0.015" length="0.36"/></geometry><material name="trim"/></visual>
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
    <visual><origin xyz="0 0 0" rpy="1.5707963 0 0"/><geometry><cylinder radius="0.06" length="0.03"/></geometry><material name="dark"/></visual>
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
    <visual><origin xyz="0 0 0" rpy="1.5707963 0 0"/><geometry><cylinder radius="0.06" length="0.03"/></geometry><material name="dark"/></visual>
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
    <visual><origin xyz="0 0 -0.005"/><geometry><cylinder radius="0.06" length="0.01"/></geometry><material name="trim"/></visual>
  </link>
  <joint name="mast" type="fixed">
    <parent link="base"/><child link="head"/>
    <origin xyz="0 0 0.5"/>
  </joint>
</robot>
