# The device's pose in the head frame, in metres, radians and seconds.
format: 1
version: "1.1.0"
head_from_device: {
    "translation": [0.11979418657753035, 0.11981395192073542, 0.1198138176836137],
    "quaternion_xyzw": [0.0006484255879729473, 0.0013234930302590713, 0.0006896819269966934, 0.9999986761237714]}
covariance: [
    [1.606511020110261e-06, 1.562592551785908e-06, 1.1709397472669293e-06, 2.444474274946754e-07, 3.899335391979562e-07, -5.091887510702536e-07],
    [1.562592551785908e-06, 1.8745282153379992e-06, 1.072962775314181e-06, 7.933595931736268e-09, 4.2155279682484925e-07, -3.3064377583099166e-07],
    [1.1709397472669293e-06, 1.072962775314181e-06, 3.121387734670153e-06, -6.236589966333812e-07, -8.298087978539962e-07, 2.3402959804565767e-06],
    [2.444474274946754e-07, 7.933595931736268e-09, -6.236589966333812e-07, 1.4311051639544284e-06, 1.1288894424953795e-06, -1.3034498445539268e-06],
    [3.899335391979562e-07, 4.2155279682484925e-07, -8.298087978539962e-07, 1.1288894424953795e-06, 2.5189033035713626e-06, -1.7622126544454375e-06],
    [-5.091887510702536e-07, -3.3064377583099166e-07, 2.3402959804565767e-06, -1.3034498445539268e-06, -1.7622126544454375e-06, 4.72969821115214e-06]]
time_offset: 0.3358957688986046
time_offset_sigma: 0.0007033992210897764
odometry_scale: 1
device_scale: 1
unobservable: []
warnings: [
    "It seems that the device's positions are in millimetres (--device-scale 0.001), so they were read that way. The option settles it.",
    "The robot's poses are smoother than the other's, as by a first-order filter of 0.112 s. The fit undid such a filter, and the time offset includes its delay. Another kind can leave an error beyond the intervals: record unfiltered poses, or move more slowly."]
robot_mended: {
    "scale": 1,
    "left_handed": false,
    "w_first": false,
    "inverted": false,
    "columns": ""}
device_mended: {
    "scale": 0.001,
    "left_handed": false,
    "w_first": false,
    "inverted": false,
    "columns": ""}
alternatives: []
translation_rms: 0.004859637300297243
rotation_rms: 0.010197490681936856
clock_drift: 0
robot_filter: 0.11210397881592966
