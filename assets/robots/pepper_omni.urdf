<?xml version="1.0"?>
<!-- The shipped pepper on three omni wheels, 120 degrees apart, each with its axle towards the centre.
     Shapes and inertias are our own. The base frame is on the floor between the wheels. -->
<robot name="pepper_omni">
  <material name="shell"><color rgba="0.92 0.92 0.94 1"/></material>
  <material name="trim"><color rgba="0.55 0.58 0.63 1"/></material>
  <material name="dark"><color rgba="0.16 0.17 0.2 1"/></material>

  <link name="base">
    <inertial>
      <origin xyz="0 0 0.1"/>
      <mass value="18.2"/>
      <inertia ixx="0.36" iyy="0.36" izz="0.5" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.11"/><geometry><cylinder radius="0.24" length="0.14"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0.22"/><geometry><cylinder radius="0.17" length="0.08"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0.43"/><geometry><cylinder radius="0.085" length="0.34"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0.225 0 0.13"/><geometry><box size="0.03 0.12 0.04"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0.11"/><geometry><cylinder radius="0.24" length="0.14"/></geometry></collision>
  </link>

  <link name="front_left_wheel">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00196" iyy="0.00196" izz="0.00196" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5707963 0 0"/><geometry><cylinder radius="0.07" length="0.04"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.07"/></geometry></collision>
  </link>
  <joint name="front_left_wheel" type="continuous">
    <parent link="base"/><child link="front_left_wheel"/>
    <origin xyz="0.1 0.1732051 0.07" rpy="0 0 -0.52359878"/>
    <axis xyz="0 1 0"/>
    <limit effort="12" velocity="25"/>
  </joint>

  <link name="back_wheel">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00196" iyy="0.00196" izz="0.00196" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5707963 0 0"/><geometry><cylinder radius="0.07" length="0.04"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.07"/></geometry></collision>
  </link>
  <joint name="back_wheel" type="continuous">
    <parent link="base"/><child link="back_wheel"/>
    <origin xyz="-0.2 0 0.07" rpy="0 0 1.5707963"/>
    <axis xyz="0 1 0"/>
    <limit effort="12" velocity="25"/>
  </joint>

  <link name="front_right_wheel">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.00196" iyy="0.00196" izz="0.00196" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5707963 0 0"/><geometry><cylinder radius="0.07" length="0.04"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.07"/></geometry></collision>
  </link>
  <joint name="front_right_wheel" type="continuous">
    <parent link="base"/><child link="front_right_wheel"/>
    <origin xyz="0.1 -0.1732051 0.07" rpy="0 0 -2.6179939"/>
    <axis xyz="0 1 0"/>
    <limit effort="12" velocity="25"/>
  </joint>

  <link name="pelvis">
    <inertial>
      <origin xyz="0 0 0.04"/>
      <mass value="1"/>
      <inertia ixx="0.004" iyy="0.004" izz="0.004" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.02"/><geometry><sphere radius="0.1"/></geometry><material name="trim"/></visual>
  </link>
  <joint name="hip_pitch" type="revolute">
    <parent link="base"/><child link="pelvis"/>
    <origin xyz="0 0 0.6"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.04" upper="1.04" effort="60" velocity="2.9"/>
  </joint>

  <link name="torso">
    <inertial>
      <origin xyz="0 0 0.17"/>
      <mass value="4.7"/>
      <inertia ixx="0.07" iyy="0.06" izz="0.03" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.05"/><geometry><cylinder radius="0.08" length="0.14"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 0.21"/><geometry><box size="0.16 0.26 0.22"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0.087 0 0.21"/><geometry><box size="0.015 0.2 0.13"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0.17 0.14"/><geometry><cylinder radius="0.032" length="0.34"/></geometry><material name="trim"/></visual>
    <visual><origin xyz="0 -0.17 0.14"/><geometry><cylinder radius="0.032" length="0.34"/></geometry><material name="trim"/></visual>
    <visual><origin xyz="0 0 0.36"/><geometry><cylinder radius="0.035" length="0.1"/></geometry><material name="trim"/></visual>
    <collision><origin xyz="0 0 0.16"/><geometry><box size="0.16 0.4 0.32"/></geometry></collision>
  </link>
  <joint name="hip_roll" type="revolute">
    <parent link="pelvis"/><child link="torso"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.51" upper="0.51" effort="60" velocity="2.3"/>
  </joint>

  <link name="neck">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.3"/>
      <inertia ixx="0.001" iyy="0.001" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="head_yaw" type="revolute">
    <parent link="torso"/><child link="neck"/>
    <origin xyz="0 0 0.42"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.086" upper="2.086" effort="6" velocity="7.3"/>
  </joint>

  <link name="head">
    <inertial>
      <origin xyz="0.01 0 0.06"/>
      <mass value="1.5"/>
      <inertia ixx="0.006" iyy="0.006" izz="0.006" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.06"/><geometry><sphere radius="0.1"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0.078 0.038 0.07"/><geometry><sphere radius="0.022"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.078 -0.038 0.07"/><geometry><sphere radius="0.022"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0.06"/><geometry><sphere radius="0.1"/></geometry></collision>
  </link>
  <joint name="head_pitch" type="revolute">
    <parent link="neck"/><child link="head"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.707" upper="0.637" effort="6" velocity="9.2"/>
  </joint>
</robot>
